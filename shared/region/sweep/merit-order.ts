/** Up to `mw` at `cost` for each. What is taken is added to `table[at]`, and to the region's point `point`. */
export interface Offer {
  cost: number;
  mw: number;
  table: Float64Array;
  at: number;
  point: number;
}

/** What is paid for a total of offers: `price` at `centreMw`, and 1 less for each `weight` MW more. It is equation (2)'s square. */
export interface Demand {
  price: number;
  centreMw: number;
  weight: number;
}

/** Takes offers from the cheapest up, while they cost less than is paid. Returns their total. */
export function takeInMeritOrder(offers: Offer[], { price, centreMw, weight }: Demand, pointMw: Float64Array): number {
  let totalMw = 0;
  for (const { cost, mw, table, at, point } of offers.sort((a, b) => a.cost - b.cost)) {
    const takenMw = Math.min(mw, centreMw + weight * (price - cost) - totalMw);
    if (takenMw <= 0) break;
    table[at] += takenMw;
    pointMw[point] += takenMw;
    totalMw += takenMw;
  }
  return totalMw;
}
