#include <iostream>
#include <iomanip>
using namespace std;

const int SIZE = 5;

void swapValues(int& a, int& b) {
    int kept = a;
    a = b;
    b = kept;
}

int main() {
    int values[SIZE] = {4, 1, 5, 2, 3};
    char choice;
    do {
        cout << "(s)ort, (p)rint or (q)uit? ";
        cin >> choice;
        switch (choice) {
        case 's':
            for (int i = 0; i < SIZE - 1; i++) {
                for (int j = 0; j < SIZE - 1 - i; j++) {
                    if (values[j] > values[j + 1]) {
                        swapValues(values[j], values[j + 1]);
                    }
                }
            }
            break;
        case 'p':
            for (int i = 0; i < SIZE; i++) {
                cout << setw(4) << values[i];
            }
            cout << endl;
            break;
        default:
            break;
        }
    } while (choice != 'q');
    return 0;
}
