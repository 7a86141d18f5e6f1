package main

import (
	"fmt"
	"math/rand"
)

func main() {
	secret := rand.Intn(100) + 1
	var guess int
	for guess != secret {
		fmt.Print("Your guess: ")
		fmt.Scan(&guess)
		if guess < secret {
			fmt.Println("Higher")
		} else if guess > secret {
			fmt.Println("Lower")
		} else {
			fmt.Println("Right!")
		}
	}
}
