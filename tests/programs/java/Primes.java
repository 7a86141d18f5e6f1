public class Primes
{
    public static boolean isPrime(int n)
    {
        if (n < 2)
            return false;
        for (int d = 2; d <= Math.sqrt(n); d++)
        {
            if (n % d == 0)
                return false;
        }
        return true;
    }

    public static void main(String[] args)
    {
        int found = 0;
        for (int n = 1; found < 20; n++)
        {
            if (isPrime(n))
            {
                System.out.print(n + " ");
                found++;
            }
        }
    }
}
