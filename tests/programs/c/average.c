#include <stdio.h>

int main() {
    int n, i;
    float marks[50], sum = 0;
    printf("How many marks? ");
    scanf("%d", &n);
    for (i = 0; i < n; i++) {
        scanf("%f", &marks[i]);
        sum += marks[i];
    }
    if (n > 0) {
        printf("Average: %.2f\n", sum / n);
    } else {
        printf("No marks\n");
    }
    return 0;
}
