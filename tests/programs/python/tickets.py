age = int(input("How old are you? "))
member = input("Are you a member? ").lower() == "yes"

if age < 5:
    price = 0.0
elif age < 18 or age >= 65:
    price = 6.5
else:
    price = 12.0

if member and price > 0:
    price = price * 0.9
print("Your ticket costs", round(price, 2))
