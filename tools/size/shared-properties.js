// The properties that the engine shares with code outside it, which must keep their names. Those of the language's own
// objects needn't be listed: the compiler knows them.
const GROUPS = {
  methodsOfContainer: `registerValue registerInstance registerFactory registerSingleton registerScoped registerTransient
    register registerAlias declareScoped as strict resolve resolveAsync export invoke has keys size start createScope
    withScope run dispose import fork override restore release remove clear decorate rewire intercept observe validate
    graph`,
  options: `context compile tags replace schema inject checkNames init async abort stop lifetime provider timeout signal
    only disposerTimeout concurrent mock real values`,
  results: `code key path errors cause failed error phase nodes edges id kind built opaque from to severity create unit
    mocks`,
  helpers: 'of',
  hosts: `getStore aborted reason addEventListener removeEventListener AbortController setTimeout clearTimeout process
    stdout stderr toJSON`,
  nodeStreamsAndServers: `on end destroy close destroyed errored readable writableEnded writableFinished listening
    _isStdio _readableState _connections _connectionKey`,
  schemasAndMocks: 'issues getMockImplementation mockName',
  lookedUpByString: 'singleton scoped transient service factory alias scopeValue build',
  inGeneratedCode: 'canBuild isReady at get value',
};

export const SHARED_PROPERTIES = Object.values(GROUPS).flatMap((names) => names.split(/\s+/));
