var secret = Math.floor(Math.random() * 10) + 1;
var tries = 0;
var guess;

do
{
    guess = Number(prompt("Guess a number from 1 to 10"));
    tries = tries + 1;
    if (guess > secret)
    {
        console.log("Lower");
    }
    else if (guess < secret)
    {
        console.log("Higher");
    }
} while (guess !== secret && tries < 5);

console.log(guess === secret ? "You win!" : "It was " + secret);
