package main

import "fmt"

func squares(count int, out chan<- int) {
	defer close(out)
	for n := 1; n <= count; n++ {
		out <- n * n
	}
}

func main() {
	results := make(chan int, 4)
	go squares(10, results)
	for square := range results {
		fmt.Println(square)
	}
}
