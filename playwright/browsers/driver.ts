// The little that the tests need of a browser, which WebDriver and WebDriver BiDi both offer.

export interface Driver {
  goTo(url: string): Promise<void>;
  reload(): Promise<void>;
  /** Gives the result, as JSON, of an expression that may be a promise. */
  evaluate(expression: string): Promise<unknown>;
  /** Performs input actions, which the two protocols write alike. */
  perform(actions: object[]): Promise<void>;
  /** Opens a tab, and gives its name. */
  newTab(): Promise<string>;
  /** Sends all later commands to that tab. */
  switchTo(tab: string): Promise<void>;
  closeTab(): Promise<void>;
  currentTab(): Promise<string>;
  quit(): Promise<void>;
}
