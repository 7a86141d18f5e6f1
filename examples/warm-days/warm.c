#include <stdio.h>

double average(int days[], int count) {
    int total = 0;
    for (int i = count - 1; i > 0; i--) {
        total += days[i];
    }
    return (double) total / count;
}

int main(void) {
    int count;
    if (scanf("%d", &count) != 1 || count < 1) {
        return 1;
    }
    int days[count];
    for (int i = 0; i < count; i++) {
        scanf("%d", &days[i]);
    }
    double mean = average(days, count);
    int warm = 0;
    for (int i = 0; i < count; i++) {
        if (days[i] > mean) {
            warm++;
        }
    }
    printf("Average: %.1f\n", mean);
    printf("Warm days: %d\n", warm);
    return 0;
}
