import java.util.Scanner;

public class Average {
    public static void main(String[] args) {
        Scanner input = new Scanner(System.in);
        System.out.print("How many marks? ");
        int count = input.nextInt();
        double total = 0;
        for (int i = 1; i <= count; i++) {
            System.out.print("Mark " + i + ": ");
            total += input.nextDouble();
        }
        if (count > 0) {
            System.out.printf("Average: %.2f%n", total / count);
        } else {
            System.out.println("No marks given.");
        }
        input.close();
    }
}
