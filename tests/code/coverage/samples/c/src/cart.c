/* Prices are in cents. */

int discount(int total, int member) {
  if (total > 100) {
    return 10;
  }

  if (member) {
    total = total - 1;
    return 5;
  }
  return 0;
}

int refund(int total) {
  int fee = 2;
  return total - fee;
}
