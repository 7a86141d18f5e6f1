import java.util.*;

public class Vowels
{
    public static void main(String args[])
    {
        Scanner sc = new Scanner(System.in);
        String sentence = sc.nextLine().toLowerCase();
        int vowels = 0, others = 0;
        for (int i = 0; i < sentence.length(); i++)
        {
            char c = sentence.charAt(i);
            if (c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u')
            {
                vowels++;
            }
            else if (Character.isLetter(c))
            {
                others++;
            }
        }
        System.out.println(vowels + " vowels and " + others + " consonants");
    }
}
