package main

import (
	"errors"
	"fmt"
)

type Account struct {
	Owner   string
	Balance int
}

func (a *Account) Withdraw(amount int) error {
	if amount > a.Balance {
		return errors.New("not enough money")
	}
	a.Balance -= amount
	return nil
}

func main() {
	account := Account{Owner: "Ada", Balance: 50}
	if err := account.Withdraw(80); err != nil {
		fmt.Println(err)
	}
}
