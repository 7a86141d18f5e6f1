class Account {
    constructor(owner, balance = 0) {
        this.owner = owner;
        this.balance = balance;
    }

    deposit(amount) {
        this.balance += amount;
    }

    withdraw(amount) {
        if (amount > this.balance) {
            throw new Error("Not enough money");
        }
        this.balance -= amount;
    }
}

const savings = new Account("Omar", 50);
try {
    savings.deposit(25);
    savings.withdraw(100);
} catch (error) {
    console.log(error.message);
}
