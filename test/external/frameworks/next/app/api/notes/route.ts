import { getApp } from '../../../get-app';

export async function POST(request: Request) {
  const text = await request.text();
  const app = await getApp();
  await app.withScope((scope) => scope.resolve('notes').add(text));
  return new Response(null, { status: 201 });
}
