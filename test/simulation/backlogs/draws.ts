import type { Dice } from '../../chaos/dice.ts'

export const uniform = (dice: Dice) => dice.below(2 ** 30) / 2 ** 30

/** A whole number, each order of magnitude as likely as the next. */
export const between = (dice: Dice, least: number, most: number) =>
  Math.round(least * (most / least) ** uniform(dice))

const SPREADS = {
  none: () => 1,
  even: (luck: number) => 0.5 + luck,
  tail: (luck: number) => 0.3 - 0.7 * Math.log(1 - luck),
}

/** How answer times vary: not at all, evenly by half either way, or with an exponential tail. */
export type Spread = keyof typeof SPREADS

export const timeOf = ({ answer, spread = 'none' }: { answer: number; spread?: Spread }, dice: Dice) =>
  Math.max(1, Math.round(answer * SPREADS[spread](uniform(dice))))

const headers = new Headers()

/** As much of a response as is looked at. Real ones would take most of the run's time. */
export const responseOf = (status: number) =>
  ({ status, ok: status === 200, headers, body: null }) as Response
