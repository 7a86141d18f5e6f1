#include <iostream>
#include <string>
using namespace std;

class Account {
private:
    string owner;
    double balance;

public:
    Account(string name, double start) : owner(name), balance(start) {}

    void deposit(double amount) {
        balance += amount;
    }

    bool withdraw(double amount) {
        if (amount > balance) {
            return false;
        }
        balance -= amount;
        return true;
    }

    void show() const;
};

void Account::show() const {
    cout << owner << " has " << balance << endl;
}

int main() {
    Account account("Ada", 20);
    account.deposit(5.5);
    if (!account.withdraw(100)) {
        cout << "Too little money.\n";
    }
    account.show();
    return 0;
}
