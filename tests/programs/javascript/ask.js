const readline = require('readline');

const rl = readline.createInterface({
    input: process.stdin,
    output: process.stdout
});

rl.question('How old are you? ', (answer) => {
    const age = Number(answer);
    if (age < 18) {
        console.log(`You can vote in ${18 - age} years.`);
    } else {
        console.log('You can vote.');
    }
    rl.close();
});
