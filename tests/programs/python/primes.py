def is_prime(n):
    """Says whether n is a prime number."""
    if n < 2:
        return False
    divisor = 2
    while divisor * divisor <= n:
        if n % divisor == 0:
            return False
        divisor += 1
    return True


def main():
    limit = int(input("Up to: "))
    for n in range(2, limit + 1):
        if is_prime(n):
            print(n, end=" ")


if __name__ == "__main__":
    main()
