import java.util.Scanner;

public class GuessingGame
{
    public static void main(String[] args)
    {
        Scanner scan = new Scanner(System.in);
        int secret = (int) (Math.random() * 100) + 1;
        int guess;
        int tries = 0;
        do
        {
            System.out.print("Your guess: ");
            guess = scan.nextInt();
            tries++;
            if (guess < secret)
                System.out.println("Too low!");
            else if (guess > secret)
                System.out.println("Too high!");
        } while (guess != secret);
        System.out.println("You needed " + tries + " tries.");
    }
}
