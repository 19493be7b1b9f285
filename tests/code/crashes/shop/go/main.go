package main

import (
	"log"
	"os"
	"runtime/debug"
	"time"

	"example.com/shop/cart"
)

func idle() {
	time.Sleep(time.Hour)
}

func logged() {
	defer func() {
		log.Printf("recovered: %v\n%s", recover(), debug.Stack())
	}()
	cart.Pay("SECRET\nalice.Smith: 4111")
}

func main() {
	go idle()
	if os.Args[1] == "logged" {
		logged()
		return
	}
	new(cart.Cart[int]).PriceOf(3)
}
