// Not part of the recipe. It shows why the recipe uses string keys.
import { getApp } from '../../../get-app';
import { Database } from '../../../services';

export async function GET() {
  return Response.json({ isSameClass: (await getApp()).resolve('database') instanceof Database });
}
