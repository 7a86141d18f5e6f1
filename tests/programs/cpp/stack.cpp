#include <iostream>
#include <stdexcept>

template <typename T>
class Stack {
public:
    Stack();
    ~Stack();
    void push(const T& value);
    T pop();
    bool empty() const {
        return top == nullptr;
    }

private:
    struct Node {
        T value;
        Node* next;
    };
    Node* top;
};

template <typename T>
Stack<T>::Stack() {
    top = nullptr;
}

template <typename T>
Stack<T>::~Stack() {
    while (!empty()) {
        pop();
    }
}

template <typename T>
void Stack<T>::push(const T& value) {
    Node* node = new Node;
    node->value = value;
    node->next = top;
    top = node;
}

template <typename T>
T Stack<T>::pop() {
    if (empty()) {
        throw std::runtime_error("the stack is empty");
    }
    Node* old = top;
    T value = old->value;
    top = old->next;
    delete old;
    return value;
}

int main() {
    Stack<int> numbers;
    for (int i = 0; i < 3; i++) {
        numbers.push(i * i);
    }
    try {
        while (true) {
            std::cout << numbers.pop() << std::endl;
        }
    } catch (const std::runtime_error& error) {
        std::cerr << error.what() << std::endl;
    }
    return 0;
}
