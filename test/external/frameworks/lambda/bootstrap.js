// A custom runtime: the loop of Lambda's Runtime API. AWS's own client would need libcurl compiled on every install.
const api = `http://${process.env.AWS_LAMBDA_RUNTIME_API}/2018-06-01/runtime`;
const post = (path, body) => fetch(`${api}/${path}`, { method: 'POST', body: JSON.stringify(body) });
const describe = (error) => ({ errorType: error.code ?? error.name, errorMessage: error.message });

const { handler } = await import(process.env.HANDLER_FILE).catch(async (error) => {
  console.error(error.code, error.message);
  await post('init/error', describe(error));
  process.exit(1);
});

for (;;) {
  const invocation = await fetch(`${api}/invocation/next`);
  const awsRequestId = invocation.headers.get('lambda-runtime-aws-request-id');
  await handler(await invocation.json(), { awsRequestId }).then(
    (result) => post(`invocation/${awsRequestId}/response`, result),
    (error) => post(`invocation/${awsRequestId}/error`, describe(error)),
  );
}
