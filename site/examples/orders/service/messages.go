package main

import (
	"net/http"
	"strings"
)

// A message is something that the service says to people, in each language.
type message struct {
	english, german string
}

var (
	unavailable   = message{"The service is busy. Try again.", "Der Dienst ist ausgelastet. Bitte noch einmal versuchen."}
	signInFirst   = message{"Sign in first.", "Bitte zuerst anmelden."}
	wrongPassword = message{"This is not the password.", "Das Passwort stimmt nicht."}
	noSuchOrder   = message{"There is no such order.", "Diese Bestellung gibt es nicht."}
	notAccepted   = message{"Some fields need another look.", "Bitte die markierten Felder prüfen."}
	required      = message{"This is required.", "Diese Angabe fehlt."}
	nameTaken     = message{"Another order has this name.", "Eine andere Bestellung heißt schon so."}
	notAChoice    = message{"This is not one of the choices.", "Das steht nicht zur Wahl."}
	noLines       = message{"Add at least one product.", "Bitte mindestens ein Produkt hinzufügen."}
	badQuantity   = message{"A quantity is from 1 to 99.", "Eine Menge liegt zwischen 1 und 99."}
	alreadySent   = message{"An order that has shipped cannot be deleted.", "Eine versandte Bestellung lässt sich nicht löschen."}
)

func translate(r *http.Request, m message) string {
	if strings.HasPrefix(r.Header.Get("Accept-Language"), "de") {
		return m.german
	}
	return m.english
}
