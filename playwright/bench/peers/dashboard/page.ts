// The tables of a peer's dashboard. Rows and cells are used again, and a text is written only if it has changed.

export type Cells = (string | number)[];

/** Adds a table to the page, and gives the function that fills it. */
export function addTable(id: string): (rows: Cells[]) => void {
  const body = document.getElementById("app")!.appendChild(document.createElement("table")).createTBody();
  body.id = id;
  const texts: Text[][] = [];
  let shown: Cells[] = [];

  function addRow(cells: Cells): Text[] {
    const row = body.insertRow();
    return cells.map((cell) => row.insertCell().appendChild(new Text(String(cell))));
  }

  return (rows) => {
    for (; texts.length > rows.length; texts.pop()) body.deleteRow(-1);
    rows.forEach((cells, i) => {
      if (i === texts.length) {
        texts.push(addRow(cells));
        return;
      }
      cells.forEach((cell, column) => {
        if (cell !== shown[i]![column]) texts[i]![column]!.data = String(cell);
      });
    });
    shown = rows;
  };
}
