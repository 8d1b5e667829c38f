# Made from shared/api by `npm run docs:api`.
openapi: 3.1.0
info:
  title: tieline
  version: "1"
  description: Upload a grid, start runs and fetch schedules. Every request is signed with AWS Signature Version 4, for
    the service `execute-api`. An error is `{"message"}`, and a refused request changes nothing. Times are ISO 8601; a
    time that is sent needs an offset, and a time that is returned is in UTC.
  license:
    name: MIT
    identifier: MIT
security:
  - iam: []
components:
  securitySchemes:
    iam:
      type: apiKey
      in: header
      name: Authorization
      description: AWS Signature Version 4, by an identity that is allowed `execute-api:Invoke`.
      x-amazon-apigateway-authtype: awsSigv4
  responses:
    "400":
      description: Bad input, with the message that the command would give.
      content:
        application/json:
          schema:
            type: object
            properties:
              message:
                type: string
            required:
              - message
            additionalProperties: false
    "404":
      description: It names something that does not exist.
      content:
        application/json:
          schema:
            type: object
            properties:
              message:
                type: string
            required:
              - message
            additionalProperties: false
    "409":
      description: It does not fit the present state, or its Idempotency-Key was used for another request.
      content:
        application/json:
          schema:
            type: object
            properties:
              message:
                type: string
            required:
              - message
            additionalProperties: false
    Large:
      description: The document is over 4 MiB. Fetch it, unsigned, from the presigned `Location`.
  schemas:
    Grid:
      type: object
      properties:
        name:
          type: string
        buses:
          type: integer
        lines:
          type: integer
        thermalUnits:
          type: integer
        contingencies:
          type: integer
        steps:
          type: integer
        stepMinutes:
          type: number
        regions:
          type:
            - integer
            - "null"
          description: How many the stored regions file has.
        uploaded:
          type: string
          format: date-time
        start:
          type: string
          format: date-time
          description: The time of the case's first step.
        schedule:
          type: string
          enum:
            - "on"
            - "off"
        options:
          $ref: "#/components/schemas/Options"
        planRunId:
          type:
            - string
            - "null"
        role:
          type: string
          enum:
            - coordinator
            - party
          description: Only in a pool.
      required:
        - name
        - buses
        - lines
        - thermalUnits
        - contingencies
        - steps
        - stepMinutes
        - regions
        - uploaded
        - start
        - schedule
        - options
        - planRunId
    Options:
      type: object
      properties:
        horizon:
          type: integer
        regions:
          anyOf:
            - type: integer
            - type: string
              enum:
                - areas
      required:
        - horizon
      additionalProperties: {}
      description: The stored `PlanOptions`, with every default filled in.
    GridStatus:
      type: object
      properties:
        name:
          type: string
        buses:
          type: integer
        lines:
          type: integer
        thermalUnits:
          type: integer
        contingencies:
          type: integer
        steps:
          type: integer
        stepMinutes:
          type: number
        regions:
          type:
            - integer
            - "null"
          description: How many the stored regions file has.
        uploaded:
          type: string
          format: date-time
        start:
          type: string
          format: date-time
          description: The time of the case's first step.
        schedule:
          type: string
          enum:
            - "on"
            - "off"
        options:
          $ref: "#/components/schemas/Options"
        planRunId:
          type:
            - string
            - "null"
        role:
          type: string
          enum:
            - coordinator
            - party
          description: Only in a pool.
        stale:
          type:
            - boolean
            - "null"
          description: Of the finished plan; null if there is none.
        staleBecause:
          type: array
          items:
            type: string
          description: Each outage, forecast or case that the plan does not honour, or its age. Empty if it is fresh.
        runningRunId:
          type:
            - string
            - "null"
          description: The re-plan under way.
        offer:
          type:
            - object
            - "null"
          properties:
            runId:
              type: string
            revision:
              type: integer
          required:
            - runId
            - revision
          description: The provisional plan, if there is one. It changes with each better schedule.
        now:
          type: string
          format: date-time
          description: The service's clock.
        party:
          type: string
          description: "Only in a party's API: its name in the seams."
        unreachable:
          type: string
          description: "Only there, and only while it cannot reach the coordinator: why."
      required:
        - name
        - buses
        - lines
        - thermalUnits
        - contingencies
        - steps
        - stepMinutes
        - regions
        - uploaded
        - start
        - schedule
        - options
        - planRunId
        - stale
        - staleBecause
        - runningRunId
        - offer
        - now
    PlanOptions:
      type: object
      properties:
        mode:
          type:
            - string
            - "null"
          enum:
            - async
            - sync
            - central
            - null
          description: "How the regions iterate. Default: async."
        coupling:
          type:
            - string
            - "null"
          enum:
            - shared
            - tie-line
            - null
          description: "What the regions trade on. Default: shared."
        method:
          type:
            - string
            - "null"
          enum:
            - tieline
            - paper
            - null
          description: "`paper` is the paper's own Algorithm 1. Default: tieline."
        maxIterations:
          type:
            - integer
            - "null"
          minimum: 1
          maximum: 1000000000000000
          description: "Of a region, under the method `paper`. Default: 1000."
        contingencies:
          type:
            - string
            - "null"
          enum:
            - "on"
            - "off"
            - null
          description: "Whether the case's are enforced. Default: on."
        gap:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1
          description: "The gap to prove. Default: 0.0004."
        searchGap:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1
          description: "The proven gap at which a search over several regions stops. Default: 4 times `gap`; 7.5 from a warm
            start, or on the largest grids."
        timeLimitSeconds:
          type:
            - number
            - "null"
          exclusiveMinimum: 0
          maximum: 21600
          description: "Of the whole run. Default: 600."
        seed:
          type:
            - integer
            - "null"
          minimum: 0
          maximum: 1000000000000000
          description: "Of all that is random. Default: 1."
        slowHalfSeconds:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1000000000000000
          description: "A delay for half the regions. Default: 0."
        jitterSeconds:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1000000000000000
          description: The mean of a random delay for every region.
        alpha:
          type:
            - number
            - "null"
          exclusiveMinimum: 0
          maximum: 1000000000000000
          description: The primal threshold, in MW.
        beta:
          type:
            - number
            - "null"
          exclusiveMinimum: 0
          maximum: 1000000000000000
          description: The change threshold, in MW.
        rho:
          type:
            - number
            - "null"
          exclusiveMinimum: 0
          maximum: 1000000000000000
          description: The ADMM penalty to start from, in $/MW per MW. It then adapts, except under the method `paper`.
        regions:
          anyOf:
            - type: integer
              minimum: 1
              maximum: 1000000000000000
            - type: string
              enum:
                - areas
            - type: "null"
          description: Used instead of the stored regions file.
        horizon:
          type:
            - integer
            - "null"
          minimum: 1
          maximum: 168
          description: "In hours. Default: 24."
      description: The options of `tieline solve`, and a horizon. A flag's own spelling, such as `time-limit`, is accepted too.
    Forecast:
      type: object
      properties:
        forecastId:
          type: string
        received:
          type: string
          format: date-time
        from:
          type: string
          format: date-time
        until:
          type:
            - string
            - "null"
          format: date-time
          description: Null if a value holds from then on.
        stepMinutes:
          type: number
        data:
          type: object
          additionalProperties: {}
          description: A fragment of a case file.
      required:
        - forecastId
        - received
        - from
        - until
        - stepMinutes
        - data
    Replanning:
      type: object
      properties:
        runId:
          type: string
        delayed:
          type: string
          enum:
            - queued
            - unasked
          description: "Only from a party: the run waits its turn, or the coordinator could not be asked for one yet."
        outageId:
          type: string
        warnings:
          type: array
          items:
            type: string
          description: What the caller should know, in sentences.
      required:
        - runId
        - outageId
        - warnings
    OutageFields:
      type: object
      properties:
        generators:
          type:
            - array
            - "null"
          items:
            type: string
          description: Thermal, profiled and storage units.
        lines:
          type:
            - array
            - "null"
          items:
            type: string
          description: Lines and DC lines.
        from:
          type:
            - string
            - "null"
          format: date-time
          description: "Its start. Default: now."
        until:
          type:
            - string
            - "null"
          format: date-time
          description: "Its end. Default: until it is cleared."
        limitMw:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1000000000000000
          description: "Makes it a derating: each element stays in service, up to this."
        reason:
          type:
            - string
            - "null"
          maxLength: 500
          description: For people to read.
      description: One name is enough. An outage covers every step that it overlaps.
    Outage:
      type: object
      properties:
        outageId:
          type: string
        generators:
          type: array
          items:
            type: string
        lines:
          type: array
          items:
            type: string
        from:
          type: string
          format: date-time
        until:
          type:
            - string
            - "null"
          format: date-time
          description: "Null: until it is cleared."
        limitMw:
          type: number
        reason:
          type: string
        reported:
          type: string
          format: date-time
      required:
        - outageId
        - generators
        - lines
        - from
        - until
    TieOutage:
      type: object
      properties:
        lines:
          type: array
          items:
            type: string
        from:
          type: string
          format: date-time
        until:
          type:
            - string
            - "null"
          format: date-time
          description: "Null: until it is cleared."
        limitMw:
          type: number
      required:
        - lines
        - from
        - until
      description: An outage of a pool's ties, which every party may know of.
    Plan:
      type: object
      properties:
        runId:
          type: string
        grid:
          type: string
        made:
          type: string
          format: date-time
        provisional:
          type: boolean
          description: It is valid, and its run is still looking for a cheaper one.
        stale:
          type: boolean
        staleBecause:
          type: array
          items:
            type: string
          description: Each outage, forecast or case that the plan does not honour, or its age. Empty if it is fresh.
        changes:
          $ref: "#/components/schemas/Changes"
        held:
          type: array
          items:
            type: string
          description: "Only at a pool's coordinator: the absent parties, which its costs leave out."
        from:
          type: string
          format: date-time
        until:
          type: string
          format: date-time
        stepMinutes:
          type: number
        times:
          type: array
          items:
            type: string
            format: date-time
          description: Each step's start.
        outages:
          type: array
          items:
            $ref: "#/components/schemas/Outage"
          description: Those that it honours.
        Summary:
          type: object
          properties:
            cost:
              type: number
          required:
            - cost
          additionalProperties: {}
        Scenarios:
          type: object
          properties: {}
          additionalProperties: {}
          description: "Only with scenarios: each one's result, by name. The tables beside it are then expected values."
        Settlement:
          type: object
          properties: {}
          additionalProperties: {}
          description: "Only in a pool, once it is settled: the party's statement, or who pays whom."
      required:
        - runId
        - grid
        - made
        - provisional
        - stale
        - staleBecause
        - changes
        - from
        - until
        - stepMinutes
        - times
        - outages
        - Summary
      additionalProperties: {}
      description: A result file, with its place in time.
    Changes:
      type:
        - object
        - "null"
      properties:
        sinceRunId:
          type: string
        from:
          type: string
          format: date-time
        until:
          type: string
          format: date-time
        starts:
          type: array
          items:
            type: object
            properties:
              unit:
                type: string
              from:
                type: string
                format: date-time
              until:
                type: string
                format: date-time
            required:
              - unit
              - from
              - until
          description: Now on, where the last plan had it off.
        stops:
          type: array
          items:
            type: object
            properties:
              unit:
                type: string
              from:
                type: string
                format: date-time
              until:
                type: string
                format: date-time
            required:
              - unit
              - from
              - until
          description: Now off, where the last plan had it on.
        outputs:
          type: array
          items:
            type: object
            properties:
              unit:
                type: string
              mw:
                type: number
              time:
                type: string
                format: date-time
              mwh:
                type: number
            required:
              - unit
              - mw
              - time
              - mwh
          description: Each unit's largest change, with its time, and the change of its energy. The largest come first.
        movedMwh:
          type: number
          description: The energy that changed hands.
        cost:
          type: number
          description: This plan's total less the last's, though their horizons may differ.
        sharedStepsCost:
          type: number
          description: The same in the shared steps alone, penalties and all.
        lastSharedStepsCost:
          type: number
          description: What the last plan cost in them. Absent in a plan of release 0.1, whose `sharedStepsCost` counts only fuel
            and starts.
        sharedStepsPayment:
          type: number
          description: "Only for a party, once both plans are settled: how much more it is paid. The costs above are then net of
            payments."
      required:
        - sinceRunId
        - from
        - until
        - starts
        - stops
        - outputs
        - movedMwh
        - cost
        - sharedStepsCost
      description: How a plan differs from the last finished one, in the steps that both cover.
    PlanEntry:
      type: object
      properties:
        runId:
          type: string
        kind:
          type: string
          enum:
            - study
            - hourly
            - outage
            - requested
            - case
          description: "A study solves the stored case as it is. The others re-plan: on the hour, or for that cause."
        status:
          type: string
          enum:
            - running
            - converged
            - time-limit
            - degraded
            - infeasible
            - failed
            - cancelled
            - superseded
          description: "`converged`, `time-limit` and `degraded` have a result."
        stoppedBy:
          type: string
          enum:
            - gap
            - no-gain
            - time
            - interrupt
            - silent-region
          description: Why its search ended. `interrupt` is by hand.
        held:
          type: array
          items:
            type: string
          description: "Only at a pool's coordinator: the absent parties, which its costs leave out."
        made:
          type: string
          format: date-time
        from:
          type: string
          format: date-time
        until:
          type: string
          format: date-time
        cost:
          type: number
        lowerBound:
          type:
            - number
            - "null"
        gap:
          type:
            - number
            - "null"
        shedMwh:
          type: number
        current:
          type: boolean
        settlement:
          anyOf:
            - type: object
              properties:
                energyPayment:
                  type: number
                reservePayment:
                  type: number
                contractPayment:
                  type: number
                topUp:
                  type: number
                payment:
                  type: number
                  description: Their sum, positive where it is received.
                aloneCost:
                  type:
                    - number
                    - "null"
                alonePenalties:
                  type:
                    - number
                    - "null"
                cost:
                  type: number
                netCost:
                  type: number
                  description: The cost in the pool, less the payment.
                benefit:
                  type:
                    - number
                    - "null"
                rule:
                  type: string
                  enum:
                    - prices
                    - savings
                missing:
                  type: array
                  items:
                    type: string
                notes:
                  type: array
                  items:
                    type: string
                hours:
                  type: array
                  items:
                    type: object
                    properties:
                      energyPayment:
                        type: number
                      reservePayment:
                        type: number
                      contractPayment:
                        type: number
                      topUp:
                        type: number
                      payment:
                        type: number
                        description: Their sum, positive where it is received.
                      aloneCost:
                        type:
                          - number
                          - "null"
                      alonePenalties:
                        type:
                          - number
                          - "null"
                      cost:
                        type: number
                      netCost:
                        type: number
                        description: The cost in the pool, less the payment.
                      benefit:
                        type:
                          - number
                          - "null"
                      from:
                        type: string
                        format: date-time
                    required:
                      - energyPayment
                      - reservePayment
                      - contractPayment
                      - topUp
                      - payment
                      - aloneCost
                      - alonePenalties
                      - cost
                      - netCost
                      - benefit
                      - from
              required:
                - energyPayment
                - reservePayment
                - contractPayment
                - topUp
                - payment
                - aloneCost
                - alonePenalties
                - cost
                - netCost
                - benefit
                - rule
                - missing
                - notes
            - type: object
              properties:
                saving:
                  type:
                    - number
                    - "null"
                parties:
                  type: object
                  additionalProperties:
                    type: object
                    properties:
                      energyPayment:
                        type: number
                      reservePayment:
                        type: number
                      contractPayment:
                        type: number
                      topUp:
                        type: number
                      payment:
                        type: number
                        description: Their sum, positive where it is received.
                    required:
                      - energyPayment
                      - reservePayment
                      - contractPayment
                      - topUp
                      - payment
                rule:
                  type: string
                  enum:
                    - prices
                    - savings
                missing:
                  type: array
                  items:
                    type: string
                notes:
                  type: array
                  items:
                    type: string
                hours:
                  type: array
                  items:
                    type: object
                    properties:
                      saving:
                        type:
                          - number
                          - "null"
                      parties:
                        type: object
                        additionalProperties:
                          type: object
                          properties:
                            energyPayment:
                              type: number
                            reservePayment:
                              type: number
                            contractPayment:
                              type: number
                            topUp:
                              type: number
                            payment:
                              type: number
                              description: Their sum, positive where it is received.
                          required:
                            - energyPayment
                            - reservePayment
                            - contractPayment
                            - topUp
                            - payment
                      from:
                        type: string
                        format: date-time
                    required:
                      - saving
                      - parties
                      - from
              required:
                - saving
                - parties
                - rule
                - missing
                - notes
          description: Only in a pool, once the plan is settled.
        changes:
          $ref: "#/components/schemas/Changes"
      required:
        - runId
        - kind
        - status
        - made
        - from
        - until
        - cost
        - gap
        - shedMwh
        - current
        - changes
      description: The lists in `changes` are cut to their first 50 entries.
    StudyOptions:
      type: object
      properties:
        mode:
          type:
            - string
            - "null"
          enum:
            - async
            - sync
            - central
            - null
          description: "How the regions iterate. Default: async."
        coupling:
          type:
            - string
            - "null"
          enum:
            - shared
            - tie-line
            - null
          description: "What the regions trade on. Default: shared."
        method:
          type:
            - string
            - "null"
          enum:
            - tieline
            - paper
            - null
          description: "`paper` is the paper's own Algorithm 1. Default: tieline."
        maxIterations:
          type:
            - integer
            - "null"
          minimum: 1
          maximum: 1000000000000000
          description: "Of a region, under the method `paper`. Default: 1000."
        contingencies:
          type:
            - string
            - "null"
          enum:
            - "on"
            - "off"
            - null
          description: "Whether the case's are enforced. Default: on."
        gap:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1
          description: "The gap to prove. Default: 0.0004."
        searchGap:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1
          description: "The proven gap at which a search over several regions stops. Default: 4 times `gap`; 7.5 from a warm
            start, or on the largest grids."
        timeLimitSeconds:
          type:
            - number
            - "null"
          exclusiveMinimum: 0
          maximum: 21600
          description: "Of the whole run. Default: 600."
        seed:
          type:
            - integer
            - "null"
          minimum: 0
          maximum: 1000000000000000
          description: "Of all that is random. Default: 1."
        slowHalfSeconds:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1000000000000000
          description: "A delay for half the regions. Default: 0."
        jitterSeconds:
          type:
            - number
            - "null"
          minimum: 0
          maximum: 1000000000000000
          description: The mean of a random delay for every region.
        alpha:
          type:
            - number
            - "null"
          exclusiveMinimum: 0
          maximum: 1000000000000000
          description: The primal threshold, in MW.
        beta:
          type:
            - number
            - "null"
          exclusiveMinimum: 0
          maximum: 1000000000000000
          description: The change threshold, in MW.
        rho:
          type:
            - number
            - "null"
          exclusiveMinimum: 0
          maximum: 1000000000000000
          description: The ADMM penalty to start from, in $/MW per MW. It then adapts, except under the method `paper`.
        regions:
          anyOf:
            - type: integer
              minimum: 1
              maximum: 1000000000000000
            - type: string
              enum:
                - areas
            - type: "null"
          description: Used instead of the stored regions file.
        outages:
          type:
            - array
            - "null"
          items:
            type: string
          description: Units and lines that are out for the whole horizon.
        warmStart:
          type:
            - string
            - "null"
          description: The id of a run to start from.
        warmStartUpload:
          type:
            - string
            - "null"
          description: The id of an uploaded result file to start from.
        workers:
          type:
            - integer
            - "null"
          minimum: 0
          maximum: 1000000000000000
          description: Has no effect here, and adds a warning.
      description: The options of `tieline solve`. A flag's own spelling, such as `time-limit`, is accepted too.
    Run:
      type: object
      properties:
        runId:
          type: string
        grid:
          type: string
        kind:
          type: string
          enum:
            - study
            - hourly
            - outage
            - requested
            - case
          description: "A study solves the stored case as it is. The others re-plan: on the hour, or for that cause."
        status:
          type: string
          enum:
            - running
            - converged
            - time-limit
            - degraded
            - infeasible
            - failed
            - cancelled
            - superseded
          description: "`converged`, `time-limit` and `degraded` have a result."
        stoppedBy:
          type: string
          enum:
            - gap
            - no-gain
            - time
            - interrupt
            - silent-region
          description: Why its search ended. `interrupt` is by hand.
        held:
          type: array
          items:
            type: string
          description: "Only at a pool's coordinator: the absent parties, which its costs leave out."
        queued:
          type: boolean
          description: "Only in a pool: it is `running`, but waits its turn and has not begun."
        message:
          type: string
          description: Why it is infeasible or has failed.
        started:
          type: string
          format: date-time
        ended:
          type:
            - string
            - "null"
          format: date-time
        phase:
          type: string
          enum:
            - relax
            - commit
            - dispatch
            - settle
        residualMw:
          type:
            - number
            - "null"
        seconds:
          type: number
        cost:
          type:
            - number
            - "null"
          description: Of the best valid schedule so far.
        lowerBound:
          type:
            - number
            - "null"
        gap:
          type:
            - number
            - "null"
        warnings:
          type: array
          items:
            type: string
          description: What the caller should know, in sentences.
        regions:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              iterations:
                type: integer
              changeMw:
                type: number
                description: How far its last iteration moved its boundary values.
            required:
              - name
              - iterations
      required:
        - runId
        - grid
        - kind
        - status
        - started
        - ended
        - phase
        - residualMw
        - seconds
        - cost
        - lowerBound
        - regions
    PoolStatus:
      type: object
      properties:
        parties:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              presence:
                type: string
                enum:
                  - present
                  - awaited
                  - absent
                  - unknown
                description: In the latest run.
              iterations:
                type: integer
            required:
              - name
              - presence
              - iterations
        run:
          type:
            - object
            - "null"
          properties:
            runId:
              type: string
            kind:
              type: string
              enum:
                - study
                - hourly
                - outage
                - requested
                - case
              description: "A study solves the stored case as it is. The others re-plan: on the hour, or for that cause."
            status:
              type: string
              enum:
                - running
                - converged
                - time-limit
                - degraded
                - infeasible
                - failed
                - cancelled
                - superseded
              description: "`converged`, `time-limit` and `degraded` have a result."
            stoppedBy:
              type: string
              enum:
                - gap
                - no-gain
                - time
                - interrupt
                - silent-region
              description: Why its search ended. `interrupt` is by hand.
            queued:
              type: boolean
              description: "Only in a pool: it is `running`, but waits its turn and has not begun."
            message:
              type: string
              description: Why it is infeasible or has failed.
            phase:
              type: string
              enum:
                - relax
                - commit
                - dispatch
                - settle
            residualMw:
              type:
                - number
                - "null"
            seconds:
              type: number
            regions:
              type: array
              items:
                type: object
                properties:
                  name:
                    type: string
                  iterations:
                    type: integer
                  changeMw:
                    type: number
                    description: How far its last iteration moved its boundary values.
                required:
                  - name
                  - iterations
            gap:
              type:
                - number
                - "null"
          required:
            - runId
            - kind
            - status
            - phase
            - residualMw
            - seconds
            - regions
            - gap
          description: The latest, under way or not.
        plan:
          type:
            - object
            - "null"
          properties:
            runId:
              type: string
            status:
              type: string
              enum:
                - running
                - converged
                - time-limit
                - degraded
                - infeasible
                - failed
                - cancelled
                - superseded
              description: "`converged`, `time-limit` and `degraded` have a result."
            made:
              type: string
              format: date-time
            from:
              type: string
              format: date-time
            until:
              type: string
              format: date-time
            stepMinutes:
              type: number
            times:
              type: array
              items:
                type: string
                format: date-time
            gap:
              type:
                - number
                - "null"
            held:
              type: array
              items:
                type: string
            ties:
              type: array
              items:
                type: object
                properties:
                  name:
                    type: string
                  source:
                    type: object
                    properties:
                      party:
                        type: string
                      bus:
                        type: string
                    required:
                      - party
                      - bus
                  target:
                    type: object
                    properties:
                      party:
                        type: string
                      bus:
                        type: string
                    required:
                      - party
                      - bus
                  flowMw:
                    type: array
                    items:
                      type: number
                  limitMw:
                    type: array
                    items:
                      type:
                        - number
                        - "null"
                required:
                  - name
                  - source
                  - target
                  - flowMw
                  - limitMw
            priceQuality:
              type: string
              enum:
                - exact
                - rough
              description: "`rough` prices may be far from the true ones."
            prices:
              type: array
              items:
                type: object
                properties:
                  party:
                    type: string
                  bus:
                    type: string
                  perMwh:
                    type: array
                    items:
                      type: number
                required:
                  - party
                  - bus
                  - perMwh
          required:
            - runId
            - status
            - made
            - from
            - until
            - stepMinutes
            - times
            - gap
            - held
            - ties
            - prices
      required:
        - parties
        - run
        - plan
    Invitation:
      type: object
      properties:
        formatVersion:
          type: number
          enum:
            - 1
        runId:
          type: string
        workId:
          type: string
          description: The name of the run's current attempt.
        from:
          type: string
          format: date-time
        horizonHours:
          type: number
        poolSeams:
          type: string
          description: The pool's seams file, which a party's file must fit.
        seams:
          type: string
          description: A seams file for the run's own hours, with the ties' outages.
        settings:
          type: string
          description: As JSON.
        held:
          type: array
          items:
            type: string
          description: The parties that are absent, and held to the last plan.
        softenedReserves:
          type: array
          items:
            type: string
        warnings:
          type: array
          items:
            type: string
      required:
        - formatVersion
        - runId
        - workId
        - from
        - horizonHours
        - poolSeams
        - seams
        - settings
        - held
        - softenedReserves
        - warnings
  parameters: {}
paths:
  /grids:
    get:
      operationId: listGrids
      summary: List the grids, in the order of their names
      parameters:
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
            description: The most entries on a page.
          required: false
          description: The most entries on a page.
          name: limit
          in: query
        - schema:
            type: string
            description: From the page before.
          required: false
          description: From the page before.
          name: nextToken
          in: query
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  grids:
                    type: array
                    items:
                      $ref: "#/components/schemas/Grid"
                  nextToken:
                    type: string
                    description: Absent on the last page.
                required:
                  - grids
        "400":
          $ref: "#/components/responses/400"
  /grids/{grid}:
    put:
      operationId: putGrid
      summary: Store a case, and start its clock and schedule anew
      description: An existing grid keeps its options, outages and plan, and its regions if they still fit. Its forecasts are
        dropped, and `start` and `schedule` are set anew. To change the case alone, use `PUT /grids/{grid}/case`.
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
            format: date-time
            description: "The time of the case's first step. Default: the current hour."
          required: false
          description: "The time of the case's first step. Default: the current hour."
          name: start
          in: query
        - schema:
            type: string
            enum:
              - "on"
              - "off"
            default: "on"
            description: Whether the grid is planned every hour.
          required: false
          description: Whether the grid is planned every hour.
          name: schedule
          in: query
        - schema:
            type: string
            description: The id of an upload, which stands in for the body and is used up.
          required: false
          description: The id of an upload, which stands in for the body and is used up.
          name: upload
          in: query
      requestBody:
        content:
          application/octet-stream:
            schema:
              description: A case file in any supported format, plain or gzipped.
          multipart/form-data:
            schema:
              description: A MATPOWER case with its CSV tables, as the parts `case`, `profile` and `units`.
      responses:
        "200":
          description: The grid.
          content:
            application/json:
              schema:
                type: object
                properties:
                  name:
                    type: string
                  buses:
                    type: integer
                  lines:
                    type: integer
                  thermalUnits:
                    type: integer
                  contingencies:
                    type: integer
                  steps:
                    type: integer
                  stepMinutes:
                    type: number
                  regions:
                    type:
                      - integer
                      - "null"
                    description: How many the stored regions file has.
                  uploaded:
                    type: string
                    format: date-time
                  start:
                    type: string
                    format: date-time
                    description: The time of the case's first step.
                  schedule:
                    type: string
                    enum:
                      - "on"
                      - "off"
                  options:
                    $ref: "#/components/schemas/Options"
                  planRunId:
                    type:
                      - string
                      - "null"
                  role:
                    type: string
                    enum:
                      - coordinator
                      - party
                    description: Only in a pool.
                  warnings:
                    type: array
                    items:
                      type: string
                    description: What the caller should know, in sentences.
                  runId:
                    type: string
                    description: Of the re-plan that takes the place of one which was under way.
                required:
                  - name
                  - buses
                  - lines
                  - thermalUnits
                  - contingencies
                  - steps
                  - stepMinutes
                  - regions
                  - uploaded
                  - start
                  - schedule
                  - options
                  - planRunId
                  - warnings
        "400":
          $ref: "#/components/responses/400"
    get:
      operationId: describeGrid
      summary: Describe a grid, and say whether its plan is stale
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      responses:
        "200":
          description: The grid.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/GridStatus"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
    patch:
      operationId: patchGrid
      summary: Turn the hourly schedule on or off
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                schedule:
                  type: string
                  enum:
                    - "on"
                    - "off"
                  description: Whether the grid is planned every hour.
              required:
                - schedule
      responses:
        "200":
          description: The grid.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Grid"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
    delete:
      operationId: deleteGrid
      summary: Remove a grid, and cancel its re-plan
      description: Studies under way go on, and the results of past runs stay.
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      responses:
        "200":
          description: Removed.
          content:
            application/json:
              schema:
                type: object
                properties:
                  name:
                    type: string
                  deleted:
                    type: boolean
                    enum:
                      - true
                required:
                  - name
                  - deleted
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /grids/{grid}/case:
    put:
      operationId: putCase
      summary: Replace the case, and nothing else
      description: It is refused if an outage names a unit or line that the new case lacks.
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
            description: 'JSON such as `{"old":"new"}`: units and lines whose outages, forecasts and state go to a new name.'
          required: false
          description: 'JSON such as `{"old":"new"}`: units and lines whose outages, forecasts and state go to a new name.'
          name: renamed
          in: query
        - schema:
            type: string
            description: The id of an upload, which stands in for the body and is used up.
          required: false
          description: The id of an upload, which stands in for the body and is used up.
          name: upload
          in: query
      requestBody:
        content:
          application/octet-stream:
            schema:
              description: A case file in any supported format, plain or gzipped.
          multipart/form-data:
            schema:
              description: A MATPOWER case with its CSV tables, as the parts `case`, `profile` and `units`.
      responses:
        "200":
          description: The grid.
          content:
            application/json:
              schema:
                type: object
                properties:
                  name:
                    type: string
                  buses:
                    type: integer
                  lines:
                    type: integer
                  thermalUnits:
                    type: integer
                  contingencies:
                    type: integer
                  steps:
                    type: integer
                  stepMinutes:
                    type: number
                  regions:
                    type:
                      - integer
                      - "null"
                    description: How many the stored regions file has.
                  uploaded:
                    type: string
                    format: date-time
                  start:
                    type: string
                    format: date-time
                    description: The time of the case's first step.
                  schedule:
                    type: string
                    enum:
                      - "on"
                      - "off"
                  options:
                    $ref: "#/components/schemas/Options"
                  planRunId:
                    type:
                      - string
                      - "null"
                  role:
                    type: string
                    enum:
                      - coordinator
                      - party
                    description: Only in a pool.
                  warnings:
                    type: array
                    items:
                      type: string
                    description: What the caller should know, in sentences.
                  runId:
                    type: string
                    description: Of the re-plan that takes the place of one which was under way.
                required:
                  - name
                  - buses
                  - lines
                  - thermalUnits
                  - contingencies
                  - steps
                  - stepMinutes
                  - regions
                  - uploaded
                  - start
                  - schedule
                  - options
                  - planRunId
                  - warnings
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /grids/{grid}/elements:
    get:
      operationId: listElements
      summary: List the names that an outage may use
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      responses:
        "200":
          description: In the order of the case.
          content:
            application/json:
              schema:
                type: object
                properties:
                  generators:
                    type: array
                    items:
                      type: string
                  lines:
                    type: array
                    items:
                      type: string
                  ties:
                    type: array
                    items:
                      type: string
                    description: "Only from a party: the pool's ties, whose outages go to the coordinator."
                required:
                  - generators
                  - lines
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /grids/{grid}/uploads:
    post:
      operationId: createUpload
      summary: Get a presigned URL for a large file
      description: PUT the file to `url`, unsigned, then name `uploadId` in the request that is to use it.
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      responses:
        "201":
          description: The link. The grid need not exist yet.
          content:
            application/json:
              schema:
                type: object
                properties:
                  uploadId:
                    type: string
                  url:
                    type: string
                    format: uri
                  expiresSeconds:
                    type: integer
                required:
                  - uploadId
                  - url
                  - expiresSeconds
        "400":
          $ref: "#/components/responses/400"
  /grids/{grid}/regions:
    put:
      operationId: putRegions
      summary: Store a regions file
      description: Without one, the grid is partitioned automatically.
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
            description: The id of an upload, which stands in for the body and is used up.
          required: false
          description: The id of an upload, which stands in for the body and is used up.
          name: upload
          in: query
      requestBody:
        content:
          application/json:
            schema:
              description: Each region's name, with its buses.
      responses:
        "200":
          description: The grid.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Grid"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /grids/{grid}/options:
    put:
      operationId: putOptions
      summary: Store the options of re-plans, and reset those not given
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/PlanOptions"
      responses:
        "200":
          description: All the options.
          content:
            application/json:
              schema:
                type: object
                properties:
                  horizon:
                    type: integer
                  regions:
                    anyOf:
                      - type: integer
                      - type: string
                        enum:
                          - areas
                  warnings:
                    type: array
                    items:
                      type: string
                    description: What the caller should know, in sentences.
                required:
                  - horizon
                additionalProperties: {}
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
    patch:
      operationId: patchOptions
      summary: Change the given options, and keep the rest
      description: Null resets one.
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/PlanOptions"
      responses:
        "200":
          description: All the options.
          content:
            application/json:
              schema:
                type: object
                properties:
                  horizon:
                    type: integer
                  regions:
                    anyOf:
                      - type: integer
                      - type: string
                        enum:
                          - areas
                  warnings:
                    type: array
                    items:
                      type: string
                    description: What the caller should know, in sentences.
                required:
                  - horizon
                additionalProperties: {}
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /grids/{grid}/forecast:
    put:
      operationId: putForecast
      summary: Add newer data, or measured states, for the next re-plan
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
            format: date-time
            description: "For a forecast that has no times of its own. Default: the current hour."
          required: false
          description: "For a forecast that has no times of its own. Default: the current hour."
          name: from
          in: query
        - schema:
            type: string
            description: The id of an upload, which stands in for the body and is used up.
          required: false
          description: The id of an upload, which stands in for the body and is used up.
          name: upload
          in: query
      requestBody:
        content:
          application/json:
            schema:
              description: "A fragment of a case file: `from`, `Buses`, `Generators`, `Reserves`, `Storage units`, `DC lines` and
                `Interfaces`. A list has one value a step, and one number holds from then on. The `Initial` keys give
                the measured state at `from`. `Scenarios` has, by name, a `Weight` and such sections for each."
          text/csv:
            schema:
              description: A column `time`, and one for each bus, profiled unit or reserve. `scenario` and `weight` are optional.
      responses:
        "200":
          description: Stored.
          content:
            application/json:
              schema:
                type: object
                properties:
                  forecastId:
                    type: string
                  from:
                    type: string
                    format: date-time
                  warnings:
                    type: array
                    items:
                      type: string
                    description: What the caller should know, in sentences.
                required:
                  - forecastId
                  - from
                  - warnings
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
    get:
      operationId: listForecasts
      summary: Read the stored forecasts back
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      responses:
        "200":
          description: Oldest first. Where they overlap, the newest wins.
          content:
            application/json:
              schema:
                type: object
                properties:
                  forecasts:
                    type: array
                    items:
                      $ref: "#/components/schemas/Forecast"
                required:
                  - forecasts
        "303":
          $ref: "#/components/responses/Large"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /grids/{grid}/forecast/{forecastId}:
    delete:
      operationId: withdrawForecast
      summary: Withdraw a forecast
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
          required: true
          name: forecastId
          in: path
      responses:
        "200":
          description: Withdrawn.
          content:
            application/json:
              schema:
                type: object
                properties:
                  forecastId:
                    type: string
                  withdrawn:
                    type: boolean
                    enum:
                      - true
                  warnings:
                    type: array
                    items:
                      type: string
                    description: What the caller should know, in sentences.
                required:
                  - forecastId
                  - withdrawn
                  - warnings
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /grids/{grid}/outages:
    post:
      operationId: postOutage
      summary: Report an outage or a derating, and re-plan at once
      description: "One that is stored already is not stored again: the answer has its id, and a warning."
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/OutageFields"
      responses:
        "202":
          description: Recorded, and a re-plan has started. It supersedes the one in flight.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Replanning"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
    get:
      operationId: listOutages
      summary: List the outages that are in force or still to come
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      responses:
        "200":
          description: In the order that they were reported. One that ended within the current hour still bears on its plan, and
            is listed.
          content:
            application/json:
              schema:
                type: object
                properties:
                  outages:
                    type: array
                    items:
                      $ref: "#/components/schemas/Outage"
                  tieOutages:
                    type: array
                    items:
                      $ref: "#/components/schemas/TieOutage"
                    description: "Only in a pool: those that cannot be cleared here. A party gives them as it last heard of them."
                required:
                  - outages
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /grids/{grid}/outages/{outageId}:
    patch:
      operationId: patchOutage
      summary: Edit an outage, and re-plan at once
      description: What is not given stays. Null removes `until`, `limitMw` or `reason`.
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
          required: true
          name: outageId
          in: path
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/OutageFields"
      responses:
        "202":
          description: Recorded, and a re-plan has started. It supersedes the one in flight.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Replanning"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
    delete:
      operationId: clearOutage
      summary: Clear an outage, and re-plan at once
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
          required: true
          name: outageId
          in: path
      responses:
        "202":
          description: Recorded, and a re-plan has started. It supersedes the one in flight.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Replanning"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /grids/{grid}/plan:
    post:
      operationId: planNow
      summary: Plan now
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties: {}
      responses:
        "202":
          description: Recorded, and a re-plan has started. It supersedes the one in flight.
          content:
            application/json:
              schema:
                type: object
                properties:
                  runId:
                    type: string
                  delayed:
                    type: string
                    enum:
                      - queued
                      - unasked
                    description: "Only from a party: the run waits its turn, or the coordinator could not be asked for one yet."
                  warnings:
                    type: array
                    items:
                      type: string
                    description: What the caller should know, in sentences.
                required:
                  - runId
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
    get:
      operationId: getPlan
      summary: Get the current plan
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: boolean
            default: false
            description: Also take the best schedule so far of a newer run.
          required: false
          description: Also take the best schedule so far of a newer run.
          name: provisional
          in: query
      responses:
        "200":
          description: The plan.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Plan"
        "303":
          $ref: "#/components/responses/Large"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /grids/{grid}/plans:
    get:
      operationId: listPlans
      summary: List the finished plans, newest first, with what each changed
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: integer
            minimum: 1
            maximum: 100
            default: 20
            description: The most entries on a page.
          required: false
          description: The most entries on a page.
          name: limit
          in: query
        - schema:
            type: string
            description: From the page before.
          required: false
          description: From the page before.
          name: nextToken
          in: query
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  plans:
                    type: array
                    items:
                      $ref: "#/components/schemas/PlanEntry"
                  nextToken:
                    type: string
                    description: Absent on the last page.
                required:
                  - plans
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /grids/{grid}/runs:
    post:
      operationId: startStudy
      summary: Start a study of the stored case, which does not become the plan
      description: It reads no stored outage or forecast, and warns if there are any.
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/StudyOptions"
      responses:
        "202":
          description: Started.
          content:
            application/json:
              schema:
                type: object
                properties:
                  runId:
                    type: string
                  warnings:
                    type: array
                    items:
                      type: string
                    description: What the caller should know, in sentences.
                required:
                  - runId
                  - warnings
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
    get:
      operationId: listRuns
      summary: List the runs, newest first
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
        - schema:
            type: integer
            minimum: 1
            maximum: 100
            default: 20
            description: The most entries on a page.
          required: false
          description: The most entries on a page.
          name: limit
          in: query
        - schema:
            type: string
            description: From the page before.
          required: false
          description: From the page before.
          name: nextToken
          in: query
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  runs:
                    type: array
                    items:
                      $ref: "#/components/schemas/Run"
                  nextToken:
                    type: string
                    description: Absent on the last page.
                required:
                  - runs
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /runs/{runId}:
    get:
      operationId: describeRun
      summary: Get a run's status and progress
      parameters:
        - schema:
            type: string
          required: true
          name: runId
          in: path
      responses:
        "200":
          description: The run.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Run"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
    delete:
      operationId: cancelRun
      summary: Cancel a run
      description: A run that has ended keeps its status.
      parameters:
        - schema:
            type: string
          required: true
          name: runId
          in: path
        - schema:
            type: boolean
            default: false
            description: Also remove the run and its result. The current plan's run cannot be removed.
          required: false
          description: Also remove the run and its result. The current plan's run cannot be removed.
          name: purge
          in: query
      responses:
        "200":
          description: The run.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Run"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /runs/{runId}/settle:
    post:
      operationId: settleRun
      summary: End a run early, on the best valid schedule so far
      parameters:
        - schema:
            type: string
          required: true
          name: runId
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      responses:
        "202":
          description: It will end as at its time limit. A pool that has no schedule to end on first finds one.
          content:
            application/json:
              schema:
                type: object
                properties:
                  runId:
                    type: string
                required:
                  - runId
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /runs/{runId}/result:
    get:
      operationId: getResult
      summary: Get the result file
      parameters:
        - schema:
            type: string
          required: true
          name: runId
          in: path
      responses:
        "200":
          description: The file that `tieline solve` writes.
          content:
            application/json:
              schema: {}
        "303":
          $ref: "#/components/responses/Large"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /runs/{runId}/plan:
    get:
      operationId: getRunPlan
      summary: Get the plan that a run made, even if it has been replaced
      parameters:
        - schema:
            type: string
          required: true
          name: runId
          in: path
      responses:
        "200":
          description: The plan.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Plan"
        "303":
          $ref: "#/components/responses/Large"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /runs/{runId}/report:
    get:
      operationId: getReport
      summary: Get the result as one HTML page
      parameters:
        - schema:
            type: string
          required: true
          name: runId
          in: path
      responses:
        "200":
          description: The page that `tieline report` writes.
          content:
            text/html:
              schema: {}
        "303":
          $ref: "#/components/responses/Large"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /runs/{runId}/case:
    get:
      operationId: getCase
      summary: Get the case that the run solved, for `tieline verify`
      parameters:
        - schema:
            type: string
          required: true
          name: runId
          in: path
      responses:
        "200":
          description: A case file. For a plan it is the plan's window, with its forecasts, deratings and starting state.
          content:
            application/json:
              schema: {}
        "303":
          $ref: "#/components/responses/Large"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /grids/{grid}/pool:
    get:
      operationId: describePool
      summary: "Get a pool's status: who is present, the tie flows, the boundary prices and the gap"
      parameters:
        - schema:
            type: string
          required: true
          name: grid
          in: path
      responses:
        "200":
          description: All of it is public among the parties.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PoolStatus"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /parties/{party}/seat:
    get:
      operationId: getSeat
      summary: Get the seams, and the address of the board
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
      responses:
        "200":
          description: The seat.
          content:
            application/json:
              schema:
                type: object
                properties:
                  seams:
                    type: string
                    description: A seams file.
                  start:
                    type: string
                    format: date-time
                  table:
                    type: string
                  bucket:
                    type: string
                required:
                  - seams
                  - start
                  - table
                  - bucket
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /parties/{party}/standing:
    get:
      operationId: getStanding
      summary: Get the ids of the pool's plan and of the run under way
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
      responses:
        "200":
          description: Where the pool stands.
          content:
            application/json:
              schema:
                type: object
                properties:
                  planRunId:
                    type:
                      - string
                      - "null"
                  held:
                    type: array
                    items:
                      type: string
                    description: The parties that have no part in that plan.
                  staleBecause:
                    type: array
                    items:
                      type: string
                  openRunId:
                    type:
                      - string
                      - "null"
                  tieOutages:
                    type: array
                    items:
                      $ref: "#/components/schemas/TieOutage"
                required:
                  - planRunId
                  - held
                  - staleBecause
                  - openRunId
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /parties/{party}/pool:
    get:
      operationId: getPoolStatus
      summary: Get the pool's status
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
      responses:
        "200":
          description: All of it is public among the parties.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PoolStatus"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /parties/{party}/plan:
    post:
      operationId: askForPlan
      summary: Ask for a re-plan, without saying why
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      responses:
        "202":
          description: It has started, or waits its turn.
          content:
            application/json:
              schema:
                type: object
                properties:
                  runId:
                    type: string
                  queued:
                    type: boolean
                required:
                  - runId
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /parties/{party}/runs/{runId}:
    get:
      operationId: getPoolRun
      summary: Get a run's progress, and whether it became the pool's plan
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
        - schema:
            type: string
          required: true
          name: runId
          in: path
      responses:
        "200":
          description: The run.
          content:
            application/json:
              schema:
                type: object
                properties:
                  runId:
                    type: string
                  kind:
                    type: string
                    enum:
                      - study
                      - hourly
                      - outage
                      - requested
                      - case
                    description: "A study solves the stored case as it is. The others re-plan: on the hour, or for that cause."
                  status:
                    type: string
                    enum:
                      - running
                      - converged
                      - time-limit
                      - degraded
                      - infeasible
                      - failed
                      - cancelled
                      - superseded
                    description: "`converged`, `time-limit` and `degraded` have a result."
                  stoppedBy:
                    type: string
                    enum:
                      - gap
                      - no-gain
                      - time
                      - interrupt
                      - silent-region
                    description: Why its search ended. `interrupt` is by hand.
                  queued:
                    type: boolean
                    description: "Only in a pool: it is `running`, but waits its turn and has not begun."
                  message:
                    type: string
                    description: Why it is infeasible or has failed.
                  phase:
                    type: string
                    enum:
                      - relax
                      - commit
                      - dispatch
                      - settle
                  residualMw:
                    type:
                      - number
                      - "null"
                  seconds:
                    type: number
                  regions:
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type: string
                        iterations:
                          type: integer
                        changeMw:
                          type: number
                          description: How far its last iteration moved its boundary values.
                      required:
                        - name
                        - iterations
                  gap:
                    type:
                      - number
                      - "null"
                  workId:
                    type: string
                  adopted:
                    type: boolean
                  ended:
                    type:
                      - string
                      - "null"
                    format: date-time
                  keeps:
                    type: string
                    description: The run whose schedule it kept, since it found none cheaper.
                required:
                  - runId
                  - kind
                  - status
                  - phase
                  - residualMw
                  - seconds
                  - regions
                  - gap
                  - workId
                  - adopted
                  - ended
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /parties/{party}/runs/{runId}/invitation:
    get:
      operationId: getInvitation
      summary: Get a run's public terms
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
        - schema:
            type: string
          required: true
          name: runId
          in: path
      responses:
        "200":
          description: Those of its current attempt.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Invitation"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /parties/{party}/runs/{runId}/unchanged:
    post:
      operationId: sayUnchanged
      summary: Say that the party's problem in a run is the one that its plan solved
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
        - schema:
            type: string
          required: true
          name: runId
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                workId:
                  type: string
                  maxLength: 64
                planRunId:
                  type: string
                  maxLength: 64
              required:
                - workId
                - planRunId
      responses:
        "200":
          description: If all say so, the run keeps that plan unless it finds a cheaper one.
          content:
            application/json:
              schema:
                type: object
                properties: {}
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /parties/{party}/runs/{runId}/digest:
    post:
      operationId: lodgeDigest
      summary: Lodge the salted digest of the party's inputs, before it takes part
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
        - schema:
            type: string
          required: true
          name: runId
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                workId:
                  type: string
                  maxLength: 64
                digest:
                  type: string
                  pattern: ^[\da-f]{64}$
              required:
                - workId
                - digest
      responses:
        "200":
          description: The first for an attempt stands.
          content:
            application/json:
              schema:
                type: object
                properties: {}
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
  /parties/{party}/runs/{runId}/claim:
    post:
      operationId: claimSaving
      summary: Say what the party saves in each hour of a plan, and get its payments
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
        - schema:
            type: string
          required: true
          name: runId
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                savingCents:
                  type:
                    - array
                    - "null"
                  items:
                    type: integer
                    minimum: -100000000000000
                    maximum: 100000000000000
                sourcePrices:
                  type: array
                  items:
                    type: array
                    items:
                      type: number
                      minimum: -1000000000
                      maximum: 1000000000
              required:
                - savingCents
                - sourcePrices
              additionalProperties: false
      responses:
        "200":
          description: "The first claim stands. `award` is absent while another party's is awaited: send it again."
          content:
            application/json:
              schema:
                type: object
                properties:
                  award:
                    type: object
                    properties:
                      rule:
                        type: string
                        enum:
                          - prices
                          - savings
                      ties:
                        type: array
                        items:
                          type: object
                          properties:
                            name:
                              type: string
                            cents:
                              type: array
                              items:
                                type: integer
                                minimum: -100000000000000
                                maximum: 100000000000000
                            neighbour:
                              type: string
                            farPrice:
                              type: array
                              items:
                                type: number
                          required:
                            - name
                            - cents
                            - neighbour
                            - farPrice
                          additionalProperties: false
                      reserves:
                        type: array
                        items:
                          type: object
                          properties:
                            name:
                              type: string
                            cents:
                              type: array
                              items:
                                type: integer
                                minimum: -100000000000000
                                maximum: 100000000000000
                            totalMw:
                              type: array
                              items:
                                type: number
                          required:
                            - name
                            - cents
                            - totalMw
                          additionalProperties: false
                      contracts:
                        type: array
                        items:
                          type: object
                          properties:
                            name:
                              type: string
                            cents:
                              type: array
                              items:
                                type: integer
                                minimum: -100000000000000
                                maximum: 100000000000000
                            neighbour:
                              type: string
                          required:
                            - name
                            - cents
                            - neighbour
                          additionalProperties: false
                      sharedCents:
                        type: array
                        items:
                          type: integer
                          minimum: -100000000000000
                          maximum: 100000000000000
                      topUpCents:
                        type: integer
                        minimum: -100000000000000
                        maximum: 100000000000000
                      bookedTopUpCents:
                        type: array
                        items:
                          type: integer
                          minimum: -100000000000000
                          maximum: 100000000000000
                      missing:
                        type: array
                        items:
                          type: string
                      notes:
                        type: array
                        items:
                          type: string
                      digests:
                        type: array
                        items:
                          type: object
                          properties:
                            party:
                              type: string
                            digest:
                              type: string
                              pattern: ^[\da-f]{64}$
                          required:
                            - party
                            - digest
                          additionalProperties: false
                    required:
                      - rule
                      - ties
                      - reserves
                      - contracts
                      - sharedCents
                      - topUpCents
                      - bookedTopUpCents
                      - missing
                      - notes
                      - digests
                    additionalProperties: false
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
  /parties/{party}/exchange:
    post:
      operationId: exchange
      summary: Make one of the protocol's calls, for a party outside AWS
      parameters:
        - schema:
            type: string
          required: true
          name: party
          in: path
        - schema:
            type: string
            description: A repeat with the same key has no further effect.
          required: false
          description: A repeat with the same key has no further effect.
          name: Idempotency-Key
          in: header
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                wire:
                  type: string
                  description: In the protocol's wire format, as base64.
                call:
                  type: string
                  enum:
                    - hello
                    - join
                    - poll
                    - write
                    - settle
                    - receipt
              required:
                - wire
                - call
      responses:
        "200":
          description: Its reply.
          content:
            application/json:
              schema:
                type: object
                properties:
                  wire:
                    type: string
                    description: In the protocol's wire format, as base64.
                required:
                  - wire
        "303":
          $ref: "#/components/responses/Large"
        "400":
          $ref: "#/components/responses/400"
        "404":
          $ref: "#/components/responses/404"
        "409":
          $ref: "#/components/responses/409"
webhooks: {}
