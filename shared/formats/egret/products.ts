/** Egret's reserve products. */

interface Product {
  /** Its key in the system, an area or a zone is this and `_requirement`. */
  key: string;
  type: 'Spinning' | 'Non-spinning' | 'Down';
  /** A unit that is on has so long to deliver it. */
  minutes?: number;
  /** It exists wherever this one does. */
  twin?: string;
}

export const PRODUCTS = {
  'regulation up': { key: 'regulation_up', type: 'Spinning', minutes: 5, twin: 'regulation_down' },
  'regulation down': { key: 'regulation_down', type: 'Down', minutes: 5, twin: 'regulation_up' },
  spinning: { key: 'spinning_reserve', type: 'Spinning', minutes: 10 },
  'non-spinning': { key: 'non_spinning_reserve', type: 'Non-spinning' },
  supplemental: { key: 'supplemental_reserve', type: 'Non-spinning', minutes: 30 },
  'flexible ramp up': { key: 'flexible_ramp_up', type: 'Spinning', minutes: 20, twin: 'flexible_ramp_down' },
  'flexible ramp down': { key: 'flexible_ramp_down', type: 'Down', minutes: 20, twin: 'flexible_ramp_up' },
} as const satisfies Record<string, Product>;

export type ProductName = keyof typeof PRODUCTS;

export const PRODUCT_NAMES = Object.keys(PRODUCTS) as ProductName[];

export const productNamed = (name: ProductName): Product => PRODUCTS[name];

/** Each stands in for the next, whose requirement comes on top of its own. */
export const NESTED: readonly ProductName[] = ['regulation up', 'spinning', 'non-spinning', 'supplemental'];
