public class BankAccount
{
    private String owner;
    private double balance;

    public BankAccount(String owner, double balance)
    {
        this.owner = owner;
        this.balance = balance;
    }

    public boolean withdraw(double amount)
    {
        if (amount > balance)
        {
            return false;
        }
        balance -= amount;
        return true;
    }

    public String toString()
    {
        return owner + " has $" + balance;
    }
}
