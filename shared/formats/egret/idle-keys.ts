const keys = (...lines: string[]): ReadonlySet<string> => new Set(lines.join(' ').split(' '));

const PRODUCTS =
  'reserve spinning_reserve non_spinning_reserve supplemental_reserve regulation_up regulation_down flexible_ramp_up flexible_ramp_down';
const ofEachProduct = (suffix: string) => PRODUCTS.replace(/\w+/g, `$&_${suffix}`);

const LABELS = 'id area zone';
const SOLVED_RESERVES = `${ofEachProduct('shortfall')} ${ofEachProduct('price')}`;
const SOLVED_FLOWS = 'pf pt qf qt pf_violation';

/** By kind of element, Egret's own keys that cannot change a DC commitment. */
const IDLE_KEYS = {
  system: keys(
    'model_name reference_bus reference_bus_angle',
    `total_cost p_price p_balance_violation ${SOLVED_RESERVES}`,
  ),
  area: keys('id', SOLVED_RESERVES),
  bus: keys(
    `${LABELS} coordinates base_kv matpower_bustype v_min v_max`,
    'va vm vr vj pl ql lmp qlmp p_balance_violation',
  ),
  load: keys(LABELS, 'p_load_shed'),
  shunt: keys(LABELS, 'bs bs_min bs_max gs_min gs_max step_count'),
  generator: keys(
    `${LABELS} unit_type failure_rate mbase vg ramp_10 ramp_30 quickstart_capable`,
    'initial_q_output ramp_q power_factor pc1 pc2 qc1_min qc1_max qc2_min qc2_max',
    // These act only through what is refused: dual fuel, and start-up curves.
    'aux_fuel_supply aux_fuel_cost aux_fuel_blending aux_fuel_online_switching aux_fuel_supply_initial',
    'future_status',
    `pg qg commitment commitment_cost production_cost headroom regulation_provider ${ofEachProduct('supplied')}`,
    'fuel_consumed aux_fuel_consumed aux_fuel_status',
  ),
  storage: keys(
    LABELS,
    // These act only through ramp limits that can bind, which are refused.
    'initial_charge_rate initial_discharge_rate',
    'p_charge p_discharge state_of_charge operational_cost',
  ),
  branch: keys(LABELS, 'resistance charging_susceptance rating_short_term lazy', SOLVED_FLOWS),
  dc_branch: keys(LABELS, 'rating_short_term rating_emergency', SOLVED_FLOWS),
  interface: keys(LABELS, 'lazy', SOLVED_FLOWS),
  fuel_supply: keys(LABELS, 'fuel_consumed'),
  contingency: keys(LABELS, 'monitored_branches'),
  /** A time series, a curve or a load's distribution. */
  value: keys('data_type'),
};

export type Kind = keyof typeof IDLE_KEYS;

/** Whether a key passes in silence. All that begin with `q_` are of reactive power. */
export const isIdle = (kind: Kind, key: string): boolean => IDLE_KEYS[kind].has(key) || key.startsWith('q_');
