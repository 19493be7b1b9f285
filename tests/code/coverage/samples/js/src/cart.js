// Prices are in cents.

function discount(total, member) {
  if (total > 100) {
    return 10;
  }

  if (member) {
    total = total - 1;
    return 5;
  }
  return 0;
}

function refund(total) {
  const fee = 2;
  return total - fee;
}

module.exports = { discount, refund };
