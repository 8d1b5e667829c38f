export const unit = (bus, maxMw, price, keys = {}) => ({
  Bus: bus,
  'Production cost curve (MW)': [0, maxMw],
  'Production cost curve ($)': [0, maxMw * price],
  'Initial status (h)': 1,
  'Initial power (MW)': 0,
  ...keys,
});

export const line = (from, to, keys = {}) => ({ 'Source bus': from, 'Target bus': to, 'Susceptance (S)': 10, ...keys });

export const tie = (from, fromBus, to, toBus, keys = {}) => ({
  'Source party': from,
  'Target party': to,
  ...line(fromBus, toBus, keys),
});

const Parameters = { 'Time horizon (h)': 2 };

/**
 * Two parties, written by hand, who use the same names. North's unit at $10 serves its 20 MW and fills the tie with 80;
 * south's at $30 gives the other 40 and 70 MW. So north's cost is 2,000 and it earns 1,600, and south's is 3,300 and
 * it pays 4,800.
 */
export function handWritten() {
  const party = (price, loadMw) => ({
    Parameters,
    Buses: { 1: { 'Load (MW)': loadMw }, 7: { 'Load (MW)': 0 } },
    Generators: { g: unit('1', 200, price, { 'Reserve eligibility': ['pool'] }) },
    'Transmission lines': { l: line('1', '7') },
  });
  return {
    seams: {
      'Seams version': 1,
      Parameters,
      Parties: ['north', 'south'],
      'Tie lines': { t1: tie('north', '7', 'south', '7', { 'Normal flow limit (MW)': 80 }) },
      Reserves: { pool: { Type: 'spinning', 'Amount (MW)': 50 } },
    },
    parties: { north: party(10, 20), south: party(30, [120, 150]) },
  };
}

export const asFile = (name, value) => ({
  name,
  bytes: value instanceof Uint8Array ? value : Buffer.from(typeof value === 'string' ? value : JSON.stringify(value)),
});
