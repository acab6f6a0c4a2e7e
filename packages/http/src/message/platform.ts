/** The build for browsers has `true` here, so that its bundler drops what only Node or React Native needs. */
export const FOR_BROWSER: boolean = false
