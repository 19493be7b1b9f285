interface Item {
  offer?: { price: number };
}

function priceOf(item: Item): number {
  return item.offer!.price;
}

export function weigh(rounds: number): number {
  let weight = 0;
  for (let round = 0; round < rounds; round++) weight += Math.sqrt(round) % 7;
  return weight;
}

export function total(items: Item[]): number {
  return items.map(priceOf).length + priceOf(items[0]);
}
