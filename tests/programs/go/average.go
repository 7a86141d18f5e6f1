package main

import "fmt"

func average(marks []int) float64 {
	total := 0
	for _, mark := range marks {
		total += mark
	}
	return float64(total) / float64(len(marks))
}

func main() {
	marks := []int{72, 58, 91, 64}
	fmt.Printf("Average: %.1f\n", average(marks))
}
