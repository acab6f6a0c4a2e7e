// Only `URL.createObjectURL` uses the native module.
export default null
