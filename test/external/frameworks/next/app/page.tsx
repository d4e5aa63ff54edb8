import { redirect } from 'next/navigation';
import { connection } from 'next/server';
import { getApp } from '../get-app';

async function addNote(form: FormData) {
  'use server';
  const app = await getApp();
  await app.withScope((scope) => scope.resolve('notes').add(String(form.get('text'))));
  redirect('/');
}

export default async function Page() {
  await connection(); // Without this, `next build` would start the app to prerender the page.
  const app = await getApp();
  const notes = await app.withScope((scope) => scope.resolve('notes').list());
  return (
    <form action={addNote}>
      <p>{notes.join(', ')}</p>
      <input name="text" />
    </form>
  );
}
