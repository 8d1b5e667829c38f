import { addScaled, dot } from './vectors.ts';

/** One thing that a blend may hold. The shares of a group sum to 1. */
export interface Ingredient {
  vector: Float64Array;
  cost: number;
  group: number;
  share: number;
}

/** A way to change the blend: more of one ingredient, and as much less of the largest of its group. */
interface Edge {
  ingredient: Ingredient;
  base?: Ingredient;
  /** `vector` and `cost` are divided by the `length` that the vector had. */
  vector: Float64Array;
  cost: number;
  length: number;
  /** Its products with the edges before it and with itself, and its row of their Cholesky factor. */
  products: number[];
  factor: number[];
}

/** Keeps the factor defined where one edge repeats others. The step along such an edge then ends at a share of 0. */
const RIDGE = 1e-13;

/**
 * Sets the shares so that `cost + |target - sum of share * vector|² / 2` is least, by an active-set method.
 * The shares that it starts from must sum to 1 in each group.
 */
export function leastSquares(ingredients: readonly Ingredient[], target: Float64Array): void {
  const leftOver = () => leftOf(ingredients, target);
  let face = new Face(ingredients);
  const refused = new Set<Ingredient>();
  let entering: Ingredient | undefined;
  for (let pivot = 0; pivot < 3 * ingredients.length; pivot++) {
    const { blocked, moved } = face.descend(leftOver());
    if (blocked) {
      // Rounding can turn an ingredient away as soon as it enters.
      if (!moved && blocked === entering) refused.add(blocked);
      if (!face.drop(blocked)) face = new Face(ingredients);
      continue;
    }
    entering = face.steepest(
      ingredients.filter((ingredient) => ingredient.share === 0 && !refused.has(ingredient)),
      leftOver(),
    );
    if (!entering) break;
    face.add(entering);
  }
}

export function leftOf(ingredients: readonly Ingredient[], target: Float64Array): Float64Array {
  const left = target.slice();
  for (const { vector, share } of ingredients) if (share > 0) addScaled(left, vector, -share);
  return left;
}

/** The ingredients that are in use. */
class Face {
  private readonly bases = new Map<number, Ingredient>();
  private readonly edges: Edge[] = [];

  constructor(ingredients: readonly Ingredient[]) {
    for (const ingredient of ingredients) {
      const { group, share } = ingredient;
      if (share > (this.bases.get(group)?.share ?? 0)) this.bases.set(group, ingredient);
    }
    for (const ingredient of ingredients) {
      if (ingredient.share > 0 && this.bases.get(ingredient.group) !== ingredient) this.add(ingredient);
    }
  }

  add(ingredient: Ingredient): void {
    const edge = this.edgeOf(ingredient);
    this.edges.push(edge);
    edge.products = this.edges.map((other) => dot(edge.vector, other.vector));
    this.factorFrom(this.edges.length - 1);
  }

  /** False if it is the base of its group, so that every edge changes. */
  drop(ingredient: Ingredient): boolean {
    const at = this.edges.findIndex((edge) => edge.ingredient === ingredient);
    if (at < 0) return false;
    this.edges.splice(at, 1);
    for (const { products } of this.edges.slice(at)) products.splice(at, 1);
    this.factorFrom(at);
    return true;
  }

  /** A Newton step, as far as the first share that reaches 0. */
  descend(left: Float64Array): { blocked?: Ingredient; moved: boolean } {
    const { edges } = this;
    const step = edges.map(({ vector, cost }) => dot(vector, left) - cost);
    edges.forEach(({ factor }, i) => {
      for (let k = 0; k < i; k++) step[i] -= factor[k] * step[k];
      step[i] /= factor[i];
    });
    for (let i = edges.length - 1; i >= 0; i--) {
      step[i] /= edges[i].factor[i];
      for (let k = 0; k < i; k++) step[k] -= edges[i].factor[k] * step[i];
    }
    const changes = new Map<Ingredient, number>();
    edges.forEach(({ ingredient, base, length }, i) => {
      changes.set(ingredient, step[i] / length);
      if (base) changes.set(base, (changes.get(base) ?? 0) - step[i] / length);
    });
    let reach = 1;
    let blocked: Ingredient | undefined;
    for (const [ingredient, change] of changes) {
      if (ingredient.share + reach * change < 0) [reach, blocked] = [ingredient.share / -change, ingredient];
    }
    for (const [ingredient, change] of changes)
      ingredient.share = ingredient === blocked ? 0 : Math.max(ingredient.share + reach * change, 0);
    return { blocked, moved: reach > 0 };
  }

  /** Of these, the one along whose edge the objective falls fastest. Undefined if it falls along none. */
  steepest(unused: readonly Ingredient[], left: Float64Array): Ingredient | undefined {
    const pull = ({ vector, cost }: Ingredient) => dot(vector, left) - cost;
    const basePulls = new Map([...this.bases].map(([group, base]) => [group, pull(base)]));
    let best: Ingredient | undefined;
    let bestSlope = 1e-7 * Math.sqrt(dot(left, left)) + 1e-13;
    for (const ingredient of unused) {
      const gain = pull(ingredient) - (basePulls.get(ingredient.group) ?? 0);
      const slope = gain > 0 ? gain / distance(ingredient.vector, this.bases.get(ingredient.group)?.vector) : 0;
      if (slope > bestSlope) [best, bestSlope] = [ingredient, slope];
    }
    return best;
  }

  private edgeOf(ingredient: Ingredient): Edge {
    const base = this.bases.get(ingredient.group);
    const length = distance(ingredient.vector, base?.vector);
    const vector = ingredient.vector.map((entry, i) => (entry - (base?.vector[i] ?? 0)) / length);
    const cost = (ingredient.cost - (base?.cost ?? 0)) / length;
    return { ingredient, base, vector, cost, length, products: [], factor: [] };
  }

  private factorFrom(first: number): void {
    for (let i = first; i < this.edges.length; i++) {
      const { products, factor } = this.edges[i];
      factor.length = first === i ? 0 : first;
      for (let j = factor.length; j <= i; j++) {
        const other = this.edges[j].factor;
        let rest = products[j];
        for (let k = 0; k < j; k++) rest -= factor[k] * other[k];
        factor.push(j < i ? rest / other[j] : Math.sqrt(Math.max(rest, 0) + RIDGE));
      }
    }
  }
}

function distance(vector: Float64Array, from?: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < vector.length; i++) squares += (vector[i] - (from ? from[i] : 0)) ** 2;
  return Math.sqrt(squares) + 1e-12;
}
