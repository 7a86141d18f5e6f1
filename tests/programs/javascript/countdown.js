let seconds = 10

function tick()
{
    if (seconds === 0)
    {
        clearInterval(timer)
        console.log('Lift off!')
        return
    }
    console.log(seconds)
    seconds--
}

const timer = setInterval(tick, 1000)
setTimeout(function ()
{
    console.log('Half way')
}, 5500)
