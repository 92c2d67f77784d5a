// Serve answers over HTTP how likely a customer is to leave, by a trained model.
//
//	go run ./examples/serve
//	curl -d '{"age": 22, "plan": "basic", "monthly spend": 95, "support calls": 1, "autopay": false}' localhost:8080/churn
//
// The model is of made-up customers. These commands train it again:
//
//	sketchgen example | sketchgen train - -label left -drop id -o churn.yaml
//	go generate
package main

import (
	"flag"
	"log"
	"net"
	"net/http"
	"time"
)

//go:generate go run ../../cmd/sketchgen gen churn.yaml

func main() {
	address := flag.String("address", "localhost:8080", "where to listen")
	flag.Parse()
	listener, err := net.Listen("tcp", *address)
	if err != nil {
		log.Fatal(err)
	}
	log.Printf("listening at http://%s/churn", listener.Addr())
	server := &http.Server{Handler: newService(), ReadTimeout: 10 * time.Second, WriteTimeout: 10 * time.Second}
	log.Fatal(server.Serve(listener))
}
