#include <stdio.h>
#define SIZE 5

void swap(int *x, int *y) {
    int temp = *x;
    *x = *y;
    *y = temp;
}

int main(void) {
    int data[SIZE] = {9, 4, 7, 1, 3};
    for (int i = 0; i < SIZE - 1; i++) {
        for (int j = i + 1; j < SIZE; j++) {
            if (data[j] < data[i]) {
                swap(&data[i], &data[j]);
            }
        }
    }
    for (int i = 0; i < SIZE; i++)
        printf("%d ", data[i]);
    return 0;
}
