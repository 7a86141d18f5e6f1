function letterFor(score)
{
    if (score >= 90)
        return "A";
    else if (score >= 75)
        return "B";
    else if (score >= 60)
        return "C";
    else
        return "F";
}

var answer = prompt("Enter your score:");
var score = parseInt(answer, 10);
if (isNaN(score))
{
    alert("Please type a number.");
}
else
{
    alert("You got a " + letterFor(score));
}
