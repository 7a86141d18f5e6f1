import java.util.Locale;
import java.util.Scanner;

public class Warm {
    static double average(int[] days) {
        int total = 0;
        for (int i = 0; i < days.length - 1; i++) {
            total += days[i];
        }
        return (double) total / days.length;
    }

    public static void main(String[] args) {
        Scanner in = new Scanner(System.in);
        int[] days = new int[in.nextInt()];
        for (int i = 0; i < days.length; i++) {
            days[i] = in.nextInt();
        }
        double mean = average(days);
        int warm = 0;
        for (int day : days) {
            if (day > mean) {
                warm++;
            }
        }
        System.out.printf(Locale.ROOT, "Average: %.1f%n", mean);
        System.out.println("Warm days: " + warm);
    }
}
