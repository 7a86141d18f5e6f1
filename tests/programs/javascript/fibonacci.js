function fibonacci(n)
{
    if (n < 2)
    {
        return n;
    }
    return fibonacci(n - 1) + fibonacci(n - 2);
}

function repeat(times, action)
{
    for (let i = 0; i < times; i++)
    {
        action(i);
    }
}

const series = [];
repeat(10, function (n)
{
    series.push(fibonacci(n));
});
console.log(series.join(" "));
