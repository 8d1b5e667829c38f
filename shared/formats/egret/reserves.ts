import type { Series } from '../../grid/case.ts';
import type { NativeSection } from '../native-keys.ts';
import { compact } from '../ucjl/schema.ts';
import { nonNegative, optional } from '../values.ts';
import type { ModelData } from './model-data.ts';
import { NESTED, PRODUCT_NAMES, PRODUCTS, type ProductName, productNamed } from './products.ts';

/** What the system, an area or a zone may ask for. */
export const requirementShape = (data: ModelData) => {
  const amount = optional(data.series(nonNegative));
  const keys = ['reserve', ...PRODUCT_NAMES.map((product) => PRODUCTS[product].key)];
  return Object.fromEntries(keys.map((key) => [`${key}_requirement`, amount]));
};

/** The system, or an area or a zone. */
interface Place {
  name?: string;
  requirement(key: string): Series | undefined;
}

const placeOf = (keys: Record<string, unknown>, name?: string): Place => ({
  name,
  requirement: (key) => keys[`${key}_requirement`] as Series | undefined,
});

function asksFor({ requirement }: Place, product: ProductName): boolean {
  const { key, twin = key } = productNamed(product);
  return (requirement(key) ?? requirement(twin)) !== undefined;
}

const nameOf = (product: string, { name }: Pick<Place, 'name'>) => (name ? `${product}, ${name}` : product);

/** $/MWh of shortfall. */
export type ShortfallPrices = Record<ProductName | 'reserve', number>;

/** Each product of the system, and of each area and zone that asks for it, as a native reserve. */
export class Reserves {
  readonly section: NativeSection = new Map();
  private readonly system: Place;
  private readonly places: Place[];
  private readonly usesRamps: boolean;

  constructor(
    private readonly data: ModelData,
    system: { reserve_ramping_constraints: boolean },
    prices: ShortfallPrices,
  ) {
    const readPlace = data.record('area', requirementShape(data));
    this.system = placeOf(system);
    this.usesRamps = system.reserve_ramping_constraints;
    this.places = ['area', 'zone'].flatMap((kind) =>
      data.each(kind, (value, name) => placeOf(readPlace(value), `${kind} ${name}`)),
    );
    const add = (name: string, amountMw: Series, price: number, keys: object) =>
      this.section.set(name, {
        'Amount (MW)': compact(amountMw),
        'Shortfall penalty ($/MW)': price * data.stepHours,
        ...keys,
      });
    const plainMw = this.system.requirement('reserve');
    if (plainMw) add('reserve', plainMw, prices.reserve, { Type: 'Spinning' });
    for (const place of [this.system, ...this.places]) {
      const own = PRODUCT_NAMES.filter((product) => this.has(product, place));
      const nested = NESTED.filter((product) => own.includes(product));
      for (const product of own) {
        const at = nested.indexOf(product);
        const parts = (at < 0 ? [product] : nested.slice(0, at + 1)).map((one) => place.requirement(PRODUCTS[one].key));
        const amountMw = Array.from({ length: data.steps }, (_, t) =>
          parts.reduce((sum, mw) => sum + (mw?.[t] ?? 0), 0),
        );
        const next = at < 0 ? [] : nested.slice(at + 1, at + 2);
        const Parent = [...next.map((one) => nameOf(one, place)), ...(place.name ? [product] : [])];
        add(nameOf(product, place), amountMw, prices[product], { ...this.rulesOf(product), Parent });
      }
    }
    this.warnOfDifferences();
  }

  /** The system has each product that any place asks for. */
  has(product: ProductName, place = this.system): boolean {
    return (place === this.system ? [place, ...this.places] : [place]).some((one) => asksFor(one, product));
  }

  /** The reserve by which a unit of this area and zone holds a product. `whileOn` is for supplemental reserve. */
  heldBy(product: ProductName, unit: { area?: string; zone?: string }, whileOn = false): string {
    const own = [`area ${unit.area}`, `zone ${unit.zone}`];
    const places = this.places.filter((place) => own.includes(place.name ?? '') && this.has(product, place));
    const Parent = places.length > 0 ? places.map((place) => nameOf(product, place)) : [product];
    if (Parent.length === 1 && !whileOn) return Parent[0];
    const name = nameOf(whileOn ? `${product} while on` : product, {
      name: places.map((place) => place.name).join(' and '),
    });
    this.section.set(name, {
      'Amount (MW)': 0,
      'Shortfall penalty ($/MW)': 0,
      ...this.rulesOf(product, whileOn),
      Parent,
    });
    return name;
  }

  private rulesOf(product: ProductName, whileOn = false) {
    const { type, minutes = 0 } = productNamed(product);
    if (type === 'Non-spinning' && !whileOn) return { Type: type };
    return {
      Type: whileOn ? 'Spinning' : type,
      'Response time (min)': NESTED.includes(product) ? minutes : undefined,
      'Ramp factor': this.usesRamps ? this.data.stepMinutes / minutes : 0,
      'Regulation?': product.startsWith('regulation'),
    };
  }

  private warnOfDifferences(): void {
    const { warnings } = this.data;
    for (const { name } of this.places.filter((place) => place.requirement('reserve')))
      warnings.add('As in Egret, "reserve_requirement" is read for the system alone', name);
    if (this.section.has('reserve'))
      warnings.add('Unlike in Egret, a shutdown limit binds the output, and not the output plus reserve.');
    if (PRODUCT_NAMES.some((product) => this.has(product)))
      warnings.add('Unlike in Egret, a shortfall in one reserve does not count toward the reserve above it.');
    if (this.usesRamps && NESTED.some((product) => product !== 'non-spinning' && this.has(product)))
      warnings.add(
        'A reserve takes its part of the ramp into its own step. In Egret it takes half from that, and half from the next.',
      );
  }
}
