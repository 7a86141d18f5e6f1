import java.util.Scanner;

public class Grade
{
    public static void main(String[] args)
    {
        Scanner keyboard = new Scanner(System.in);
        int score = keyboard.nextInt();
        char grade;
        if (score >= 90)
            grade = 'A';
        else if (score >= 80)
            grade = 'B';
        else if (score >= 70)
            grade = 'C';
        else
            grade = 'F';
        System.out.println("Your grade is " + grade);
    }
}
