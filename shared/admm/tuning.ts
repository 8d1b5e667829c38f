/**
 * Every constant that was chosen by measurement, with its reason. `docs/method.md` has a glossary, and `size.ts` the
 * thresholds on size. A "typical price" is `System.priceScale`, a typical marginal cost of the grid.
 * None affects whether a schedule is valid or a bound true: only how near, and how soon.
 */
export const TUNING = {
  // Weights: the inverse of rho, by bus and step.

  /** Supply is taken to grow by this many percent for each percent of price. */
  elasticity: 2,
  /** A reserve starts with this share of the weight of its region's buses, since units trade it against energy. */
  reserveWeight: 0.1,
  /** The flow chosen for a lossy line starts with this share of the grid's weight, since it costs little to move. */
  lossyFlowWeight: 1,
  /** Buses with no units can still shed or spill, so together they have this share of the weight. */
  idleWeight: 0.01,
  /** Each epoch multiplies a weight by (MW moved / MW expected) to this power. More overshoots; less takes more epochs. */
  weightGain: 0.5,
  /** It changes by at most this factor in an epoch, within these multiples of nominal. */
  mostWeightChange: 2,
  leastWeight: 1e-3,
  mostWeight: 3,

  // One iteration.

  /** A region solves again once neighbours with this share of the influence have news. Less wastes solves. */
  newsShare: 0.25,
  /** While an epoch waits for one long solve, the other regions gain nothing by iterating more often than this. */
  mostEpochIterations: 8,
  /** In typical prices per MW: a status that loses less than this is in doubt, and gets a variable. */
  doubtMargin: 0.05,
  /** In typical prices: a cost segment further than this from the margin is left out. */
  windowMargin: 0.05,
  /** Buses whose PTDFs differ by less share one square, until dispatch has to meet the lines exactly. */
  groupTolerance: 0.01,
  /** A hard constraint may bid this many times the balance penalty. */
  hardPriceFactor: 20,

  // Constraints.

  /** More at once mostly repeat each other, and slow every program. */
  newConstraintsPerStep: 8,
  /** In an audit, lines this near their limits get constraints too, so that one turn does not undo another. */
  auditMarginMw: 0.5,
  /** While relaxing, a constraint with no price and this share of its range to spare is dropped. */
  idleSlack: 0.05,

  // Stages.

  /** The mean iterations in an epoch: fewer leave the weights' evidence noisy, which the opening sweeps, a re-plan and a small grid can bear. */
  epochSweeps: 3,
  briskEpochSweeps: 2,
  /** The paper's alpha, as shares of the mean load. Beta is twice it, and in dispatch three times. */
  relaxAlpha: 0.003,
  dispatchAlpha: 0.0004,
  /** Multiples of α and β: at which a wave may start, at which a stage is nearly over, and for a re-plan's first pass. */
  steadySlack: 2,
  nearSlack: 5,
  warmSlack: 4,
  /** A price that rises by this in an epoch is still climbing, which a small residual can hide. */
  climbFactor: 1.25,
  /** A phase that has not converged by then moves on. */
  mostRelaxEpochs: 40,
  mostWaveEpochs: 6,
  mostDispatchEpochs: 30,
  /** The share of the time allowed by which each phase must be over. Recovery takes turns, so it needs much. */
  due: { sweep: 0.35, extraSweeps: 0.55, relax: 0.62, commit: 0.62, dispatch: 0.72, recover: 0.96 },
  /** A thorough Lagrangian bound takes about as long as a wave, so it is left out once this share is gone. */
  thoroughBoundDue: 0.35,
  /** A region that is too late to decide starts every unit whose relaxed status is above this. */
  lateThreshold: 0.1,
  /** In recovery that late, it counts on this share of the others' spare capacity, and starts units for the rest. */
  lateRoom: 0.5,
  /** Rounding every status up can only beat a schedule that pays more than this share of its cost to shed or spill. */
  rescuedShare: 0.01,
  /** How long an interrupted run has to reach a valid schedule. */
  interruptGraceMs: 2500,

  // The opening sweeps.

  /** Fewer end dearer, and so call for the relaxation more often than they save. While a step is short, so many more follow. */
  sweeps: 20,
  extraSweeps: 8,
  /** They end early within this multiple of α and β. A re-plan begins at this firmness. */
  sweptSlack: 0.5,
  warmFirmness: 0.5,
  /** The slowest region's iterations count so many times at most: toward the end of the sweeps, and toward their firmness. */
  laggardPace: 2.5,
  laggardFirmness: 1.3,
  /** In typical prices per MW of the unit: the charge on each changed status, in the first sweep and in the last. */
  changeCosts: [0.003, 0.15],
  /** Up to this firmness it is at most `damping` times the residual's share of the mean load. Lumpy grids need the rest to settle. */
  dampedUntil: 0.6,
  damping: 1.5,
  /** A unit expects the price to move by this many times what the nominal weights say, since others change too. */
  priceSlope: 2,
  /** This share of the units decides in a sweep, and more near the end: all, once the residual is this share of the mean load. */
  leastDeciding: 0.5,
  calmResidual: 0.01,
  /** So many regions are expected to claim the grid's spare capacity at once, in the first sweep and in the last. */
  claimants: [8, 1],
  /** In typical prices: a short step's capacity price rises by this besides, and `growth` times as fast in each further sweep. */
  shortage: { rise: 0.02, growth: 1.5 },
  lateShortage: { rise: 0.3, growth: 3, fromFirmness: 0.8 },
  /** A sweep moves the shadow prices this share of the way to those of its dispatch. */
  shadowShare: 0.5,
  /** A start or a stop moves any bus, so its weight keeps this share of nominal. */
  leastSweptWeight: 0.05,
  /** From this firmness on no constraint is dropped. Under contingencies, one that comes back upsets all the prices. */
  keepingFirmness: 0.3,
  /** The relaxation mends the sweeps' commitments better than further repairs and retries do. */
  mostSweptRepairs: 2,
  mostSweptRetries: 1,
  /** At this many search gaps, their schedule is only one to fall back on, and is dispatched as roughly as a re-plan's. */
  stopgapFactor: 4,

  // Raising the bound.

  /** It aims at this share of the search gap, while its last few steps have closed this share of what still lacks. */
  ascentTarget: 0.85,
  ascentPatience: 6,
  ascentGain: 0.2,
  mostAscentSteps: 48,
  /** While it goes on, a pass within this many search gaps is expected to be the last. */
  ascentHope: 1.4,

  // Deciding commitments.

  /** The share of the undecided regions that decide at once. The rest stay relaxed, and make up for them. */
  waveShare: 1 / 3,
  /** A deciding region expects the others to yield by this share of their weight, over a move as large as a unit. */
  softness: 0.5,
  /** The errors of n regions that decide at once grow as n to this power: 0.5 if independent, 1 if all the same way. */
  peerExponent: 0.75,
  /** Starting units answers a price this much less readily than raising their output. */
  capacityWeight: 0.05,
  /** In typical prices: a step that is dearer is taken to be out of room. */
  scarceFactor: 2.5,
  /** A line guards a bus if it carries this share of its injection, at this many typical prices per MW beyond. */
  guardFactor: 0.25,
  guardCost: 2,
  /** The MIP gap that the deciding regions share between them, as a share of the load's value. */
  roundingGap: 1e-4,
  /** In multiples of `gap`: a first rounding this near its relaxation gains a twentieth of that from a search by HiGHS. */
  firstRoundingGaps: 2,
  /** In typical prices: the charge on a start or a stop, which breaks ties and no more. */
  switchCharge: 1e-6,
  /** A price this many times the relaxation's means that the commitments left its step short. */
  spikeFactor: 4,
  /** So does a lack of capacity that an epoch changes by less than this share. */
  stuckShare: 0.2,
  mostRepairs: 6,

  // Primal recovery.

  /** In typical prices per MW moved, so that a turn does not swap equal units and load a line that has no constraint. */
  inertia: 0.01,
  /** Recovery gives up after this many turns that do not halve the mismatch, and a round after this many retries. */
  mostIdleTurns: 5,
  mostRetries: 3,
  /** For each region: the turns in which the losses may catch up with the flows. */
  mostLossTurns: 25,
  /** On a retry, dispatch aims this share of the mean load inside the limits. */
  retryMargin: 1e-4,

  // Pricing.

  /** Exact prices are this near every region's marginal costs, for a dispatch within this share of the mean load. */
  priceTolerance: 0.015,
  pricingAlpha: 1e-6,
  /** In typical prices: an error in a price is taken as a share of at least this. */
  leastPriceLevel: 0.02,
  /** ADMM gets so many epochs by itself. With the bundle method's, the prices are called rough after the most. */
  plainPricingEpochs: 12,
  mostPricingEpochs: 400,
  mostPricingEpochsAmongMany: 24,
  /** Among many regions, more prices than this pass neither way. They get a few epochs, which still sharpen them. */
  mostTestedPrices: 250,
  roughPricingEpochs: 6,
  /** The answers are kept by at most this many groups of regions, until so many later ones have come without their being used. */
  answerGroups: 24,
  mostIdleAnswers: 30,
  /** Weights may change by this factor in ADMM's epochs. In the bundle method's they are at least this share of nominal. */
  pricingWeightChange: 4,
  leastSteeredWeight: 0.03,
  /** The bundle method's longest step, as a multiple of ADMM's and as a share of a price. One under the shortest is always taken. */
  longestStride: 1e8,
  longestPriceStep: 1,
  shortestPriceStep: 5e-4,

  // Later rounds.

  /** The default `searchGap`, in multiples of `gap`: prices alone never prove a bound that is quite tight. */
  searchGapFactor: 4,
  /** In a re-plan, and on the largest grids, where a further pass takes longer than all before it and gains little. */
  wideSearchGapFactor: 7.5,
  /** For each round in turn: the share of the regions that it relaxes, and its softness. */
  roundShares: [1, 1, 2 / 3],
  roundSoftness: [3, 6, 0.3, 2, 0.03],
  /** A round is fruitless unless it closes this share of the gap. One is allowed for each so much gap, up to the most. */
  fruitfulShare: 0.05,
  gapPerIdleRound: 0.001,
  mostIdleRounds: 6,
  mostRounds: 15,
  /** How far a steady round's cost estimate may be off, as a share. */
  estimateError: 0.0002,
  /** A trial whose estimate is dearer than the best by this share is given up within this multiple of α and β. */
  clearLoss: 0.005,
  lossSlack: 20,

  // Trials.

  /** The other regions that respond to a change, and their softness. */
  trialResponders: 2,
  trialSoftness: 1,
  /** In typical prices: the bids for capacity that come before one without limit, so that the cheapest is taken first. */
  trialBids: [0.4, 1.2],
  /** In typical prices per MW: a status that loses less is open to a region that responds. */
  trialMargin: 0.3,
  /** It looks this many steps around the change, or its unit's minimum times, with this many nodes. */
  trialReach: 3,
  trialNodes: 30,
  /** A change is tried if its regret is under this share of the proven gap. */
  trialRegret: 0.25,
  /** A trial goes to dispatch if its first estimate is within this share of the best cost. */
  trialSlack: -1e-4,
  /** The bid rises only while the estimate is within this share of the best cost. */
  trialHope: 0.02,
  /** The regions look again, stiffer each time, if capacity moved by this share of the mean load and the estimate is this near. */
  mostReviews: 2,
  reviewSoftness: 0.3,
  reviewChange: 0.01,
  reviewSlack: 0.015,
  /** A trial that dispatch finds dearer by less than this share gets one more pass, at its true prices. */
  redispatchSlack: 0.02,
  /** A stop goes to tender if it saves this share of the cost before it is covered, and so many do between two gains. */
  tenderSaving: 0.002,
  mostTenders: 4,
  /** So many trials without a gain are allowed, and one more for each so much gap, up to the most. */
  leastIdleTrials: 4,
  gapPerIdleTrial: 0.0015,
  mostIdleTrials: 16,
  mostTrials: 150,

  // The refinement, and a region that is alone.

  /** A refinement gets this multiple of the time so far, or at least `leastRefiningSeconds`. */
  refiningTime: 4,
  /** The steps around a disagreement that are freed too. */
  refiningMargin: 1,
  leastRefiningSeconds: 10,
  /** A relaxation this far below the refined schedule does not show which statuses are in doubt. */
  misleadingGap: 0.1,
  /** Before whole units, it watches so many more lines a step, of those within this share of the mean load of their limits. */
  nearConstraintsPerStep: 3,
  nearLimit: 0.005,
  /** Its first search opens the statuses that lose less than this many typical prices per MW. */
  searchMargin: 0.3,
  /** That search is only for a schedule to prove against, so it stops after this many nodes. */
  searchNodes: 20,
};
