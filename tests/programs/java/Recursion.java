public class Recursion {
    /** Returns the product of the numbers from 1 to n. */
    static long factorial(int n) {
        if (n <= 1) return 1;
        return n * factorial(n - 1);
    }

    static int gcd(int a, int b) {
        return b == 0 ? a : gcd(b, a % b);
    }

    public static void main(String[] args) {
        for (int i = 0; i < 6; i++) {
            System.out.println(i + "! = " + factorial(i));
        }
        System.out.println(gcd(84, 36));
    }
}
