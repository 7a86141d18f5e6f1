#include <stdio.h>

/* Adds up the digits of a number. */
int digit_sum(int n) {
    if (n == 0)
        return 0;
    return n % 10 + digit_sum(n / 10);
}

int main() {
    int number, reversed = 0;
    scanf("%d", &number);
    printf("Sum of digits: %d\n", digit_sum(number));
    while (number > 0) {
        reversed = reversed * 10 + number % 10;
        number /= 10;
    }
    printf("Reversed: %d\n", reversed);
    return 0;
}
