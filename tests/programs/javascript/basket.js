const basket = [
    { name: 'apple', price: 0.4, amount: 6 },
    { name: 'bread', price: 1.9, amount: 1 },
    { name: 'milk', price: 1.1, amount: 2 }
]

const costs = basket.map(item => item.price * item.amount)
const total = costs.reduce((sum, cost) => sum + cost, 0)

basket.forEach((item, index) => {
    console.log(`${item.name}: ${costs[index].toFixed(2)}`)
})
console.log('Total:', total.toFixed(2))
