class Cart:
    def __init__(self, prices):
        self.prices = prices

    def price_of(self, item):
        return self.prices[item]

    def total(self, items):
        return sum(self.price_of(item) for item in items)


def split(amount, people):
    return amount / people
