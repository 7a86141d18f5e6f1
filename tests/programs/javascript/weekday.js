function describe(day)
{
    let message;
    switch (day)
    {
        case 0:
        case 6:
            message = "Weekend";
            break;
        case 5:
            message = "Nearly there";
            break;
        default:
            message = "School day";
    }
    return message;
}

const today = new Date().getDay();
console.log(describe(today));
