#include <iostream>
#include <vector>
using namespace std;

double average(const vector<int>& marks) {
    double total = 0;
    for (int mark : marks) {
        total += mark;
    }
    return total / marks.size();
}

int main() {
    vector<int> marks;
    int mark;
    cout << "Marks, and then -1: ";
    while (cin >> mark && mark >= 0) {
        marks.push_back(mark);
    }
    if (marks.empty()) {
        cout << "There are none." << endl;
        return 1;
    }
    cout << "Average: " << average(marks) << endl;
    return 0;
}
