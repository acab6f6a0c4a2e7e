// The parts of React Native's start-up that define the globals of the language and the network.
require('./node_modules/react-native/Libraries/Core/setUpGlobals')
require('./node_modules/react-native/src/private/setup/setUpDOM').default()
require('./node_modules/react-native/Libraries/Core/setUpTimers')
require('./node_modules/react-native/Libraries/Core/setUpXHR')
require('./node_modules/react-native/Libraries/Core/setUpNavigator')
require('./node_modules/react-native/Libraries/EventEmitter/RCTDeviceEventEmitter')

if (global.USE_OLD_URL) Object.assign(global, require('./old-url/URL'))

global.app = require('./client')
