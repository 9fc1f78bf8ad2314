// Service is the JSON API that the orders example talks to. It keeps its orders in memory.
package main

import (
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"time"
)

func main() {
	address := flag.String("addr", "127.0.0.1:9000", "where to listen")
	var trouble Trouble
	flag.DurationVar(&trouble.Delay, "delay", 0, "the longest that a reply is held back; each waits a random part of it")
	flag.IntVar(&trouble.FailEvery, "fail", 0, "answer one in so many requests with 503")
	flag.Parse()

	listener, err := net.Listen("tcp", *address)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Serving http://%s/api/\n", listener.Addr())
	server := &http.Server{Handler: trouble.Wrap(NewAPI(time.Now())), ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.Serve(listener))
}
