class Cart {
  priceOf(item) {
    return this.prices[item];
  }

  total(items) {
    return items.map((item) => this.priceOf(item));
  }
}

function split(amount, people) {
  return BigInt(amount) / BigInt(people);
}

module.exports = { Cart, split };
