package shop;
public interface Cart {
  static int discount(int total, boolean member) {
    if (total > 100) {
      return 10;
    }

    if (member) {
      total = total - 1;
      return 5;
    }
    return 0;
  }

  static int refund(int total) {
    int fee = 2;
    return total - fee;
  }
}
