package cart

func Discount(total int, member bool) int {
	if total > 100 {
		return 10
	}

	if member {
		total = total - 1
		return 5
	}
	return 0
}

func Refund(total int) int {
	fee := 2
	return total - fee
}
