#include <stdio.h>

int main() {
    int choice;
    double balance = 100.0;
    do {
        printf("1 add, 2 take, 0 quit: ");
        scanf("%d", &choice);
        switch (choice) {
            case 1:
                balance = balance + 10;
                break;
            case 2:
                balance = balance - 10;
                break;
            default:
                printf("Balance: %.2f\n", balance);
        }
    } while (choice != 0);
    return 0;
}
