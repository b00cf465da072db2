// Sanitizes a BMP through bmpsan-server.
//
//	go run sanitize.go http://127.0.0.1:8080 < upload.bmp > clean.bmp
package main

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"time"
)

var client = http.Client{Timeout: time.Minute}

// After any error, treat the upload as refused.
func sanitize(server string, upload io.Reader) ([]byte, error) {
	answer, err := client.Post(server+"/v1/sanitize", "image/bmp", upload)
	if err != nil {
		return nil, err
	}
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	if err != nil {
		return nil, err
	}
	if answer.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("status %d: %s", answer.StatusCode, body)
	}
	return body, nil
}

func main() {
	clean, err := sanitize(os.Args[1], os.Stdin)
	if err == nil {
		_, err = os.Stdout.Write(clean)
	}
	if err != nil {
		log.Fatal(err)
	}
}
