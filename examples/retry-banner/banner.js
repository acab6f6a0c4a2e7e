// banner.js
import { wrapFetch } from 'mulligan/fetch/lite'

const banner = document.querySelector('#banner')
const retrying = new Map() // each call has its own `state`

export const api = wrapFetch(fetch, {
  tries: 5,
  delay: '10s',
  onRetry({ state, retryNow }) {
    retrying.set(state, retryNow)
    banner.hidden = false
  },
  onSettled({ state }) {
    retrying.delete(state)
    banner.hidden = retrying.size === 0
  },
})

banner.querySelector('button').onclick = () => {
  for (const retryNow of retrying.values()) retryNow()
}
