import random

secret = random.randint(1, 20)
tries = 0
while True:
    guess = int(input("Guess: "))
    tries += 1
    if guess == secret:
        break
    elif guess < secret:
        print("Too low")
    else:
        print("Too high")
print(f"You got it in {tries} tries")
