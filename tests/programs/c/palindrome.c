#include <stdio.h>
#include <string.h>

int is_palindrome(char word[])
{
    int length = strlen(word);
    for (int i = 0; i < length / 2; i++)
    {
        if (word[i] != word[length - 1 - i])
            return 0;
    }
    return 1;
}

int main()
{
    char word[40];
    scanf("%39s", word);
    printf("%s\n", is_palindrome(word) ? "yes" : "no");
    return 0;
}
