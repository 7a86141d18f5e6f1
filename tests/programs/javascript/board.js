const board = [
    ['X', 'O', 'X'],
    ['O', 'X', 'O'],
    ['O', 'O', 'X']
]

const hasRow = (player) => {
    for (let r = 0; r < 3; r++) {
        if (board[r].every(cell => cell === player)) {
            return true
        }
    }
    return false
}

let winner = 'nobody'
if (hasRow('X') || (board[0][0] === 'X' && board[2][2] === 'X')) {
    winner = 'X'
}
console.log(`The winner is ${winner}`)
