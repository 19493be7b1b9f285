package cart

type Cart[T any] struct{ prices []T }

func (c *Cart[T]) PriceOf(item int) T {
	return c.prices[item]
}

func Pay(card string) {
	func() {
		panic(card)
	}()
}
