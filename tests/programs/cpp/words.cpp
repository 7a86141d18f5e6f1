#include <iostream>
#include <algorithm>
#include <map>
#include <string>
#include <vector>
using namespace std;

int main() {
    map<string, int> counts;
    string word;
    while (cin >> word) {
        counts[word]++;
    }
    vector<pair<string, int>> sorted(counts.begin(), counts.end());
    sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) {
        return a.second > b.second;
    });
    for (const auto& [text, count] : sorted) {
        cout << text << ": " << count << "\n";
    }
    return 0;
}
